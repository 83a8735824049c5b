//! An input at given sizes, and its updates as a stream.

use oll_core::internal::{Options, Resizable};

use super::{Input, RunSettings, aimed::Aim, input::Aimed};
use crate::{
    Error, Result, Update, View,
    replay::Recording,
    workload::{Generator, OwnAdversary, Sizes, Workload},
};

/// N for a workload, if none is given.
pub(crate) const DEFAULT_CAPACITY: usize = 100_000;

/// An input at given sizes and with a given seed. Every one of its updates is valid.
#[derive(Clone)]
pub(crate) struct Scenario {
    pub input: Input,
    /// The input's, unless a sweep gives it another.
    pub name: String,
    pub sizes: Sizes,
    pub seed: u64,
    /// Only an adversary that is aimed at an algorithm needs them.
    settings: RunSettings,
}

impl Scenario {
    pub(crate) fn new(input: Input, settings: &RunSettings) -> Result<Self> {
        let scenario = Self::unrehearsed(input, settings)?;
        scenario.rehearse().map(|()| scenario)
    }

    /// Its updates are not yet known to be valid.
    pub(super) fn unrehearsed(input: Input, settings: &RunSettings) -> Result<Self> {
        settings.check_ranges()?;
        let seed = settings.seed().0;
        let shuffled = input.replay().map(|replay| replay.for_seed(seed)).transpose()?.flatten();
        let input = shuffled.map_or(input, Input::Replay);
        let sizes = Self::planned_sizes(&input, settings)?;
        Ok(Self { name: input.name().to_owned(), input, sizes, seed, settings: settings.clone() })
    }

    /// It takes no time, however many updates there are.
    pub(crate) fn planned_sizes(input: &Input, settings: &RunSettings) -> Result<Sizes> {
        let capacity = settings.capacity().unwrap_or(DEFAULT_CAPACITY);
        let prefill = settings.prefill.as_ref();
        let updates = settings.updates.as_ref();
        match input {
            Input::Aimed(aimed) => Self::planned_sizes(&aimed.adversary, settings),
            Input::Own(own) => {
                OwnAdversary::sizes(&own.descriptor, capacity, prefill, updates).map_err(|error| error.at(&own.name))
            }
            Input::Replay(replay) => replay.sizes(settings.capacity(), prefill, updates),
            Input::Workload(workload) => {
                workload.planned_sizes(capacity, prefill, updates).map_err(at_file_of(workload))
            }
        }
    }

    pub(super) fn rehearse(&self) -> Result<()> {
        let adversary = if let Input::Aimed(aimed) = &self.input { &aimed.adversary } else { &self.input };
        let Input::Workload(workload) = adversary else { return Ok(()) };
        workload.rehearse(self.sizes, self.seed).map_err(at_file_of(workload))
    }

    pub(crate) fn updates(&self) -> Result<Updates<'_>> {
        self.updates_of(&self.input)
    }

    pub(super) fn aim(&self, aimed: &Aimed) -> Result<Aim> {
        let recipe = aimed.target.recipe(&self.settings, self.sizes.capacity, Options::new()?);
        Ok(Aim { recipe, wants_moves: aimed.adversary.wants_moves() })
    }

    fn updates_of<'a>(&self, input: &'a Input) -> Result<Updates<'a>> {
        Ok(match input {
            Input::Aimed(aimed) => Updates::Aimed(Box::new(AimedUpdates {
                target: self.aim(aimed)?.start(self.sizes.prefill)?,
                updates: self.updates_of(&aimed.adversary)?,
                name: &aimed.name,
            })),
            Input::Workload(workload) => Updates::Generated(Box::new(workload.generator(self.sizes, self.seed)?)),
            Input::Own(own) => Updates::Own(OwnAdversary::new(own, self.sizes.capacity, self.seed)?),
            Input::Replay(replay) => Updates::Recorded(&replay.content.recording, 0),
        })
    }
}

fn at_file_of(workload: &Workload) -> impl FnOnce(Error) -> Error {
    |error| error.at(workload.path.as_deref().unwrap_or(workload.name.as_ref()).display())
}

/// A scenario's updates, as a stream.
pub(crate) enum Updates<'a> {
    Generated(Box<Generator>),
    Own(OwnAdversary),
    Aimed(Box<AimedUpdates<'a>>),
    /// With the number given out so far.
    Recorded(&'a Recording, usize),
}

impl Updates<'_> {
    /// Only an input that is not oblivious needs the view.
    #[inline(always)]
    pub(crate) fn next(&mut self, view: Option<View>) -> Result<Update> {
        match self {
            Self::Generated(generator) => generator.next(view.map(|view| view.array())),
            Self::Own(own) => own.next(view.expect("an adversary that is not oblivious is given the view")),
            Self::Aimed(aimed) => aimed.next(),
            Self::Recorded(recording, given) => {
                *given += 1;
                Ok(recording.get(*given - 1))
            }
        }
    }
}

pub(crate) struct AimedUpdates<'a> {
    updates: Updates<'a>,
    target: Resizable,
    name: &'a str,
}

impl AimedUpdates<'_> {
    fn next(&mut self) -> Result<Update> {
        let update = self.updates.next(Some(self.target.view()))?;
        self.target.apply(update).map_err(|error| error.at(self.name))?;
        Ok(update)
    }
}
