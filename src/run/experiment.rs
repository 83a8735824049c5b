//! Running an algorithm on a workload from a program.

use std::{fmt, path::Path, sync::Arc};

use indicatif::ProgressBar;

use crate::{
    AdversaryDescriptor, Descriptor, Error, Registry, Result, Settings, Summary,
    config::{Count, EpsilonSetting, Variant},
    replay::{Reading, Replay},
    run::{Contender, Input, Run, RunSettings, Spec},
    workload::Own,
};

/// A workload or a replay, to run any number of algorithms on. It gives the counts of `oll simulate`.
///
/// ```
/// use oll::{Experiment, Registry, Settings};
///
/// let (registry, settings) = (Registry::builtin(), Settings::default());
/// let front = Experiment::workload("front")?.n(10_000).check(true);
/// let pma = front.run(registry.get("pma")?, &settings)?;
/// let forecast = front.run(registry.get("forecast")?, &settings)?;
/// assert!(forecast.writes < pma.writes);
/// # Ok::<(), oll::Error>(())
/// ```
#[derive(Clone)]
pub struct Experiment {
    input: Input,
    settings: RunSettings,
}

impl Experiment {
    fn of(input: Input) -> Self {
        Self { input, settings: RunSettings::default() }
    }

    /// A built-in workload by name, or a TOML file. Parameters may follow, as in `merge stride=2`.
    ///
    /// # Errors
    /// [`Error::Input`] for an unknown name, or with the line of a mistake.
    pub fn workload(name: impl AsRef<Path>) -> Result<Self> {
        Input::named(name.as_ref(), &Registry::builtin()).map(Self::of)
    }

    /// An adversary of your own.
    ///
    /// ```
    /// use oll::{Adversary, AdversaryDescriptor, Experiment, Registry, Settings, Update, View};
    ///
    /// /// Inserts right before the first key that the last update wrote.
    /// struct Chase;
    ///
    /// impl Adversary for Chase {
    ///     fn next(&mut self, view: View) -> Update {
    ///         Update::insert(view.moves().first().map_or(0, |moved| view.array().rank_of(moved.slot)))
    ///     }
    /// }
    ///
    /// let chase = AdversaryDescriptor::new("chase", "follows the writes", |_| Chase);
    /// let summary = Experiment::adversary(&chase).n(100).run(Registry::builtin().get("pma")?, &Settings::default())?;
    /// assert_eq!(summary.final_len, 100);
    /// # Ok::<(), oll::Error>(())
    /// ```
    pub fn adversary(adversary: &AdversaryDescriptor) -> Self {
        Self::of(Input::Own(Arc::new(Own::new(adversary))))
    }

    /// An editing trace, a file of updates by rank, or a file of keys whose column is `key` or the only one.
    ///
    /// # Errors
    /// [`Error::Input`], with the row or patch of a mistake.
    pub fn replay(file: impl AsRef<Path>) -> Result<Self> {
        Self::replay_with(file, &Reading::default())
    }

    /// As [`replay`](Self::replay), with the key column or the file's form given.
    ///
    /// # Errors
    /// Also [`Error::Input`] for an unknown word in `reading`.
    pub fn replay_with(file: impl AsRef<Path>, reading: &Reading) -> Result<Self> {
        let replay = Replay::open(file.as_ref(), &reading.options()?, reading.prefill).map_err(as_promised)?;
        Ok(Self::of(Input::Replay(Arc::new(replay))))
    }

    /// How a replay was read, in the line that `oll` would print.
    pub fn reading(&self) -> Option<String> {
        self.input.replay().map(|replay| replay.account.to_string())
    }

    /// What `oll` would warn of in reading a replay, such as rows that were skipped. Show them to your user.
    pub fn warnings(&self) -> &[String] {
        self.input.replay().map_or(&[], |replay| &replay.account.warnings)
    }

    /// N. By default 10⁵, or a replay's peak.
    pub fn n(mut self, n: u64) -> Self {
        self.settings.n = Some(Count(n));
        self
    }

    /// For a workload, the keys in place at the start, instead of its own number.
    pub fn prefill(mut self, prefill: u64) -> Self {
        self.settings.prefill = Some(prefill.into());
        self
    }

    /// The updates to run, instead of the input's own number.
    pub fn updates(mut self, updates: u64) -> Self {
        self.settings.updates = Some(updates.into());
        self
    }

    /// Whether to verify order, bounds, write counts and the algorithm's invariants, as `--check` does.
    pub fn check(mut self, check: bool) -> Self {
        self.settings.check = Some(check);
        self
    }

    /// Gives an algorithm that asks for predictions each key's true final rank, plus a uniform error of up to this much.
    pub fn prediction_error(mut self, error: u64) -> Self {
        self.settings.prediction_error = Some(Count(error));
        self
    }

    /// Sets a parameter of the workload or the adversary.
    ///
    /// # Errors
    /// [`Error::Input`] if it has no such parameter, or the value is not allowed.
    pub fn workload_param(self, name: &str, value: f64) -> Result<Self> {
        Ok(Self { input: self.input.with(&Variant::default().with(name, value))?, ..self })
    }

    /// Lets an adaptive adversary read the array of this algorithm at its defaults, so that every algorithm
    /// meets the same updates.
    pub fn aimed_at(self, algorithm: &Descriptor) -> Self {
        Self { input: self.input.aimed_at(&Contender::new(algorithm)), ..self }
    }

    /// Any setting of a run, by the name and the text of its flag. An ε, a growth or a seed that is set here wins over
    /// that of [`Settings`].
    ///
    /// ```
    /// use oll::{Experiment, Registry, Settings};
    ///
    /// let half_full = Experiment::workload("front")?.n(100).set("prefill", "N/2")?;
    /// assert_eq!(half_full.run(Registry::builtin().get("pma")?, &Settings::default())?.updates, 50);
    /// # Ok::<(), oll::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] for a name that is not known, or a value that is not allowed.
    pub fn set(mut self, name: &str, value: &str) -> Result<Self> {
        self.settings.set(name, value)?;
        if let Some(target) = self.settings.aimed_at.take() {
            self.input = self.input.aimed_at(&Contender::target(&target, &Registry::builtin())?);
        }
        Ok(self)
    }

    /// Runs one algorithm to the end.
    ///
    /// # Errors
    /// [`Error::Input`] for bad settings, before any work.
    /// [`Error::Fault`], with the step, if the algorithm breaks a rule.
    pub fn run(&self, algorithm: &Descriptor, settings: &Settings) -> Result<Summary> {
        let mut contender = Contender::new(algorithm);
        for (name, &value) in settings.get_params() {
            contender.share_param(name, value)?;
        }
        let of_list = RunSettings {
            epsilon: Some(EpsilonSetting::Fixed(settings.get_epsilon().to_string().parse()?)),
            seed: Some(Count(settings.get_seed())),
            growth: settings.get_growth().map(|growth| growth.to_string().parse()).transpose()?,
            ..RunSettings::default()
        };
        let run = Run::new(Spec { contender, input: self.input.clone(), settings: self.settings.or(&of_list) })?;
        run.ensure_memory(false).and_then(|()| run.execute(&mut (), &ProgressBar::hidden())).map_err(as_promised)
    }
}

/// Programs are promised [`Error::Input`] for work that would not fit in memory.
fn as_promised(error: Error) -> Error {
    match error {
        Error::OutOfMemory(message) => Error::Input(message),
        other => other,
    }
}

impl fmt::Debug for Experiment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Experiment").field("input", &self.input.name()).finish_non_exhaustive()
    }
}
