//! The runs that a sweep is made of. Saved with its results, it tells `merge` what is missing.

use serde::{Deserialize, Serialize};

use super::{Key, Record};
use crate::{
    Summary,
    config::{Amount, EpsilonSetting},
    input::fingerprint::Fingerprint,
    run::{Contender, Input, Label, Run},
};

/// Part of every run's identity. A release that changes any algorithm's slots, or any workload's
/// updates, raises it, so that a resumed sweep does not mix old results with new ones.
pub(super) const REVISION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grid {
    pub revision: u32,
    pub algorithms: Vec<GridAlgorithm>,
    pub inputs: Vec<GridInput>,
    /// As exact decimals or fractions, or as a rule.
    pub epsilons: Vec<String>,
    pub seeds: Vec<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct GridAlgorithm {
    pub name: String,
    pub label: Label,
    /// Whether it takes the predictions of an input that has training rows.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub learns: bool,
    /// Of the code of one that is not built in, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub identity: Option<String>,
    /// The settings in its label that a program could also have as parameters.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub settings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct GridInput {
    pub name: String,
    /// Of the workload's text, or of the replay's updates.
    pub fingerprint: String,
    pub n: Vec<u64>,
    pub prefill: Option<Amount>,
    pub updates: Option<Amount>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_trained: bool,
    /// Whether each algorithm meets updates of its own.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_adaptive: bool,
    /// Whether each growth does.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub follows_growth: bool,
}

impl GridAlgorithm {
    pub(super) fn of(contender: &Contender) -> Self {
        Self {
            name: contender.algorithm.name().to_owned(),
            label: contender.label(),
            learns: contender.learns(),
            identity: contender.code().map(str::to_owned),
            settings: contender
                .own
                .given()
                .filter(|setting| setting.yields_to_programs)
                .map(|setting| setting.name.to_owned())
                .collect(),
        }
    }
}

impl GridInput {
    pub(super) fn of(input: &Input, n: Vec<u64>, prefill: Option<Amount>, updates: Option<Amount>) -> Self {
        Self {
            name: input.name().to_owned(),
            fingerprint: input.fingerprint().to_owned(),
            n,
            // A replay's fingerprint covers its prefill.
            prefill: prefill.filter(|_| input.replay().is_none()),
            updates,
            is_trained: input.trained().is_some(),
            is_adaptive: !input.is_oblivious(),
            follows_growth: input.follows_growth(),
        }
    }
}

/// A run that was made alone, as a sweep of just that run would store it.
pub(crate) fn record_of(run: &Run, summary: Summary) -> Record {
    let settings = &run.settings;
    let input = GridInput::of(&run.scenario.input, vec![summary.n], settings.prefill.clone(), settings.updates.clone());
    let grid = Grid {
        revision: REVISION,
        algorithms: vec![GridAlgorithm::of(&run.contender)],
        inputs: vec![input],
        epsilons: vec![settings.epsilon().to_string()],
        seeds: vec![summary.seed],
    };
    let (id, key) = grid.runs().next().expect("it has one run");
    Record { summary: Some(summary), checked: settings.check(), ..Record::blank(id, key) }
}

/// One run, by its indices on the grid's axes.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub algorithm: usize,
    pub input: usize,
    pub n: u64,
    pub epsilon: usize,
    pub seed: u64,
}

impl Grid {
    /// The number of runs, without going through them.
    pub(super) fn size(&self) -> u128 {
        let sizes: usize = self.inputs.iter().map(|input| input.n.len()).sum();
        [self.algorithms.len(), sizes, self.epsilons.len(), self.seeds.len()]
            .iter()
            .fold(1, |size, &axis| size.saturating_mul(axis as u128))
    }

    /// Every run, in the order of the tables' rows.
    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        let sized_inputs =
            || self.inputs.iter().enumerate().flat_map(|(input, entry)| entry.n.iter().map(move |&n| (input, n)));
        let cells = (0..self.algorithms.len()).flat_map(move |algorithm| {
            sized_inputs().flat_map(move |(input, n)| {
                (0..self.epsilons.len()).map(move |epsilon| Point { algorithm, input, n, epsilon, seed: 0 })
            })
        });
        cells.flat_map(|cell| self.seeds.iter().map(move |&seed| Point { seed, ..cell }))
    }

    pub(super) fn key(&self, point: Point) -> Key {
        let GridAlgorithm { name, label, learns, .. } = self.algorithms[point.algorithm].clone();
        let workload = self.inputs[point.input].name.clone();
        let setting = self.epsilons[point.epsilon].parse().ok();
        let epsilon = setting.map_or(0.0, |setting: EpsilonSetting| setting.at(point.n as usize).value());
        Key {
            algorithm: name,
            label: if learns && self.inputs[point.input].is_trained { label.trained_if(true) } else { label },
            workload,
            n: point.n,
            epsilon,
            epsilon_rule: setting.and_then(EpsilonSetting::rule),
            seed: point.seed,
        }
    }

    /// It starts with a letter, so that no spreadsheet takes it for a number.
    pub(super) fn id(&self, point: Point) -> String {
        let input = &self.inputs[point.input];
        let given = |amount: &Option<Amount>| amount.as_ref().map_or("default".to_owned(), Amount::to_string);
        let numbers =
            format!("{} {} {} {} {}", self.revision, point.n, given(&input.prefill), given(&input.updates), point.seed);
        let parts = [
            &self.algorithms[point.algorithm].label.to_string(),
            &input.name,
            &input.fingerprint,
            &self.epsilons[point.epsilon],
            &numbers,
        ];
        format!(
            "r{}",
            parts
                .into_iter()
                .chain(&self.algorithms[point.algorithm].identity)
                .chain(&self.algorithms[point.algorithm].settings)
                .fold(Fingerprint::default(), Fingerprint::with)
                .finish()
        )
    }

    /// A run's record, with no result yet.
    pub(super) fn blank(&self, point: Point) -> Record {
        Record::blank(self.id(point), self.key(point))
    }

    /// Every run's identity and key, in order.
    pub(super) fn runs(&self) -> impl Iterator<Item = (String, Key)> {
        self.points().map(|point| (self.id(point), self.key(point)))
    }
}
