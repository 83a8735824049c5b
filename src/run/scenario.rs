//! The updates of a run, wherever they come from.

use std::{path::Path, sync::Arc};

use super::RunSettings;
use crate::{
    AdversaryDescriptor, Registry, Result, Update, View,
    replay::{Recording, Replay, Text},
    workload::{Generator, OwnAdversary, Sizes, Workload},
};

/// N for a workload, if none is given.
pub(crate) const DEFAULT_CAPACITY: usize = 100_000;

#[derive(Clone)]
pub(crate) enum Input {
    Workload(Arc<Workload>),
    Own(AdversaryDescriptor),
    Replay(Arc<Replay>),
}

impl Input {
    /// The registered adversary of this name, or else the built-in workload, or else the TOML file.
    pub(crate) fn named(name: &Path, registry: &Registry) -> Result<Self> {
        if let Some(own) = registry.adversaries().find(|own| name == Path::new(own.name())) {
            return Ok(Self::Own(own.clone()));
        }
        Ok(Self::Workload(Arc::new(Workload::find_among(name, registry.adversaries().map(|own| own.name()))?)))
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.name,
            Self::Own(own) => own.name(),
            Self::Replay(replay) => &replay.name,
        }
    }

    pub(crate) fn about(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.description,
            Self::Own(own) => own.about(),
            Self::Replay(_) => "",
        }
    }

    /// `None` for a built-in workload.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Workload(workload) => workload.path.as_deref(),
            Self::Own(_) => None,
            Self::Replay(replay) => Some(&replay.path),
        }
    }

    pub(crate) fn fingerprint(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.fingerprint,
            Self::Own(own) => own.name(),
            Self::Replay(replay) => &replay.fingerprint,
        }
    }

    pub(crate) fn replay(&self) -> Option<&Replay> {
        if let Self::Replay(replay) = self { Some(replay) } else { None }
    }

    /// What a file's training rows predict for each of its other keys.
    pub(crate) fn trained(&self) -> Option<&[u32]> {
        self.replay()?.content.recording.predictions.as_deref()
    }

    pub(crate) fn is_oblivious(&self) -> bool {
        match self {
            Self::Workload(workload) => workload.is_oblivious(),
            Self::Own(_) => false,
            Self::Replay(_) => true,
        }
    }

    /// Whether it reads which keys each update wrote.
    pub(super) fn wants_moves(&self) -> bool {
        matches!(self, Self::Own(_))
    }

    /// The text that the array must spell after so many updates, if that is known.
    pub(super) fn text_after(&self, updates: u64) -> Option<&Text> {
        self.replay().filter(|replay| replay.content.recording.updates() == updates)?.content.text.as_ref()
    }
}

/// An input at given sizes and with a given seed. Every one of its updates is valid.
#[derive(Clone)]
pub(crate) struct Scenario {
    pub input: Input,
    /// The input's, unless a sweep gives it another.
    pub name: String,
    pub sizes: Sizes,
    pub seed: u64,
}

impl Scenario {
    pub(crate) fn new(input: Input, settings: &RunSettings) -> Result<Self> {
        settings.check_ranges()?;
        let seed = settings.seed().0;
        let capacity = settings.capacity().unwrap_or(DEFAULT_CAPACITY);
        let prefill = settings.prefill.as_ref();
        let updates = settings.updates.as_ref();
        let sizes = match &input {
            Input::Own(own) => {
                OwnAdversary::sizes(own, capacity, prefill, updates).map_err(|error| error.at(own.name()))?
            }
            Input::Replay(replay) => replay.sizes(settings.capacity(), prefill, updates)?,
            Input::Workload(workload) => workload
                .sizes(capacity, prefill, updates, seed)
                .map_err(|error| error.at(workload.path.as_deref().unwrap_or(workload.name.as_ref()).display()))?,
        };
        Ok(Self { name: input.name().to_owned(), input, sizes, seed })
    }

    pub(crate) fn updates(&self) -> Result<Updates<'_>> {
        Ok(match &self.input {
            Input::Workload(workload) => Updates::Generated(Box::new(workload.generator(self.sizes, self.seed)?)),
            Input::Own(own) => Updates::Own(OwnAdversary::new(own, self.sizes.capacity, self.seed)),
            Input::Replay(replay) => Updates::Recorded(&replay.content.recording, 0),
        })
    }
}

/// A scenario's updates, as a stream.
pub(crate) enum Updates<'a> {
    Generated(Box<Generator>),
    Own(OwnAdversary),
    /// With the number given out so far.
    Recorded(&'a Recording, usize),
}

impl Updates<'_> {
    /// Only an input that is not oblivious needs the view.
    #[inline]
    pub(crate) fn next(&mut self, view: Option<View>) -> Result<Update> {
        match self {
            Self::Generated(generator) => generator.next(view.map(|view| view.array())),
            Self::Own(own) => own.next(view.expect("an adversary that is not oblivious is given the view")),
            Self::Recorded(recording, given) => {
                *given += 1;
                Ok(recording.get(*given - 1))
            }
        }
    }
}
