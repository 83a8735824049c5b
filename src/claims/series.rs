//! The series of runs that claims are tested on. Each varies one thing, and gives it as x.

use super::{
    Scope,
    lab::{Instrument, Trial},
    scope::{EPSILONS, RAISED_KAPPAS},
};

pub(super) type Series = Vec<(f64, Trial)>;

/// Lists this short are checked whole after every update.
pub(super) const FULLY_CHECKED_N: u64 = 256;

/// An algorithm, and its κ if it has rounds.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub name: &'static str,
    pub kappa: Option<f64>,
}

impl Subject {
    pub(super) const fn named(name: &'static str) -> Self {
        Self { name, kappa: None }
    }

    fn text(self) -> String {
        self.kappa.map_or(self.name.to_owned(), |kappa| format!("{} kappa={kappa}", self.name))
    }
}

fn log(count: u64) -> f64 {
    libm::log2(count as f64)
}

impl Scope {
    fn trial(&self, algorithm: String, workload: &str, n: u64) -> Trial {
        Trial {
            algorithm,
            workload: workload.to_owned(),
            n,
            epsilon: "1",
            instrument: Instrument::None,
            seeds: self.seeds,
        }
    }

    /// x is log₂n.
    pub(super) fn by_size(&self, subject: Subject, workload: &str) -> Series {
        let instrument = if subject.kappa.is_some() { Instrument::ParentKeys } else { Instrument::None };
        self.sizes.iter().map(|&n| (log(n), Trial { instrument, ..self.trial(subject.text(), workload, n) })).collect()
    }

    /// x is 1/ε.
    pub(super) fn by_epsilon(&self, subject: Subject, workload: &str) -> Series {
        let point = |epsilon: &'static str| {
            let x = 1.0 / epsilon.parse::<f64>().expect("the constants are numbers");
            (x, Trial { epsilon, ..self.trial(subject.text(), workload, self.side_n()) })
        };
        EPSILONS.map(point).into()
    }

    /// x is log₂ of the most error in the predictions.
    pub(super) fn by_error(&self, workload: &str) -> Series {
        let trial = |error| self.trial(format!("learned prediction_error={error}"), workload, self.largest());
        self.errors().map(|error| (log(error), trial(error))).collect()
    }

    /// x is κ log₂n.
    pub(super) fn by_kappa(&self, workload: &str) -> Series {
        let n = self.kappa_n();
        RAISED_KAPPAS.map(|kappa| (kappa * log(n), self.trial(format!("skiplist kappa={kappa}"), workload, n))).into()
    }

    /// The same at these κ, with the figures of each level. `algorithm` hears κ and x.
    pub(super) fn by_kappa_and_level(
        &self,
        workload: &str,
        kappas: &[f64],
        algorithm: impl Fn(f64, f64) -> String,
    ) -> Series {
        let point = |kappa: f64| {
            let x = kappa * log(self.level_n);
            let trial = self.trial(algorithm(kappa, x), workload, self.level_n);
            (x, Trial { instrument: Instrument::ByLevel, seeds: self.level_seeds, ..trial })
        };
        kappas.iter().copied().map(point).collect()
    }

    /// Checked runs, which have no x.
    pub(super) fn checked(&self, subject: Subject, workload: &str) -> Series {
        let trials = ["1", "0.1", "0.01"].into_iter().flat_map(|epsilon| {
            let trial = |n| Trial { epsilon, instrument: Instrument::Check, ..self.trial(subject.text(), workload, n) };
            [trial(FULLY_CHECKED_N), Trial { seeds: 1, ..trial(self.sizes[0]) }]
        });
        trials.map(|trial| (0.0, trial)).collect()
    }
}
