//! Random parts of programs. Sizes are drawn on a logarithmic scale, since no scale is known to be the worst.

use oll_core::internal::Stream;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::shape::FEWEST_UPDATES;
use crate::{
    Op,
    config::Formula,
    input::toml_file::OneOrMany,
    random::uniform,
    workload::{At, Follow, Phase, Place, Program, Step},
};

/// An empty text is no prefill.
const PREFILLS: [&str; 8] = ["", "", "N/4", "N/2", "3N/4", "3N/4", "7N/8", "N"];
const TOTALS: [&str; 6] = [FEWEST_UPDATES, "N - prefill", "N", "N", "2N", "4N"];
/// Those that come twice have the most variety in them.
const PLACES: [Place; 10] = [
    Place::Front,
    Place::Back,
    Place::Middle,
    Place::Uniform,
    Place::Uniform,
    Place::LogUniform,
    Place::Ruler,
    Place::Ruler,
    Place::Last,
    Place::Last,
];
/// Up to this an amount is a plain number. Above it, it grows with N.
const LARGEST_CONSTANT: f64 = 16.0;
/// An amount of at least N over this may be written as a fraction of N, and not only as a power.
const LARGEST_DIVISOR: f64 = 128.0;
/// Every update moves each stream's cursor, so many streams make runs slow.
pub(super) const MOST_STREAMS: f64 = 64.0;
pub(super) const LEAST_STRIDE: f64 = 1.0 / 64.0;
/// A drawn stride is at most this. A longer one can still evolve.
const LONGEST_NEW_STRIDE: f64 = 32.0;
/// Weights and reaches are drawn from 1 over this up to this.
const WIDEST_FACTOR: f64 = 16.0;

/// For a text that this module wrote.
pub(super) fn formula(text: &str) -> Formula {
    text.parse().expect("the search writes valid amounts")
}

/// To two significant digits.
pub(super) fn number(value: f64) -> Formula {
    let rounded: f64 = format!("{value:.1e}").parse().expect("it is a number");
    formula(&rounded.to_string())
}

pub(super) struct Dice {
    coins: Pcg64Mcg,
    /// The N at which amounts are meant.
    pub capacity: usize,
}

impl Dice {
    pub(super) fn new(seed: u64, capacity: usize) -> Self {
        Self { coins: Stream::Search.generator(seed), capacity }
    }

    pub(super) fn fraction(&mut self) -> f64 {
        self.coins.random()
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    pub(super) fn index(&mut self, len: usize) -> usize {
        uniform(&mut self.coins, 0..=len as u64 - 1) as usize
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    pub(super) fn log_uniform(&mut self, least: f64, most: f64) -> f64 {
        least * libm::pow(most / least, self.fraction())
    }

    /// An amount of about this size at the search's N, which is 1 or more at any N.
    pub(super) fn amount_near(&mut self, size: f64) -> Formula {
        let capacity = self.capacity as f64;
        let size = size.clamp(1.0, capacity);
        if size <= LARGEST_CONSTANT.min(capacity.sqrt()) {
            number(size.round())
        } else if capacity / size <= LARGEST_DIVISOR && self.chance(0.7) {
            formula(&format!("N/{} + 1", number(capacity / size)))
        } else {
            formula(&format!("N^{}", number(libm::log(size) / libm::log(capacity))))
        }
    }

    pub(super) fn stride_near(&mut self, size: f64) -> Formula {
        if size <= LARGEST_CONSTANT { number(size.max(LEAST_STRIDE)) } else { self.amount_near(size) }
    }

    pub(super) fn length(&mut self) -> Formula {
        let size = self.log_uniform(2.0, self.capacity as f64);
        self.amount_near(size)
    }

    pub(super) fn stride(&mut self) -> Formula {
        let size = self.log_uniform(LEAST_STRIDE, LONGEST_NEW_STRIDE);
        self.stride_near(size)
    }

    pub(super) fn streams(&mut self) -> Formula {
        number(self.log_uniform(2.0, MOST_STREAMS).round())
    }

    pub(super) fn run(&mut self) -> OneOrMany<Formula> {
        let length = self.length();
        if self.chance(0.3) { OneOrMany::Many(vec![formula("1"), length]) } else { OneOrMany::One(length) }
    }

    pub(super) fn factor(&mut self) -> Formula {
        number(self.log_uniform(1.0 / WIDEST_FACTOR, WIDEST_FACTOR))
    }

    pub(super) fn follow(&mut self) -> Follow {
        self.pick(&[Follow::Ascending, Follow::Descending])
    }

    pub(super) fn prefill(&mut self) -> Option<Formula> {
        Some(self.pick(&PREFILLS)).filter(|text| !text.is_empty()).map(formula)
    }

    pub(super) fn total(&mut self) -> Formula {
        formula(self.pick(&TOTALS))
    }

    pub(super) fn place(&mut self, step: &mut Step) {
        let is_share = self.chance(0.12);
        step.at = Some(if is_share { At::Share(number(self.fraction())) } else { At::Named(self.pick(&PLACES)) });
        step.rank = None;
        step.reach = step.is_at(Place::Ruler).then(|| self.factor());
    }

    pub(super) fn stream(&mut self, step: &mut Step) {
        step.follow = Some(self.follow());
        step.stride = self.chance(0.6).then(|| self.stride());
        step.streams = self.chance(0.2).then(|| self.streams());
        step.run = self.chance(0.5).then(|| self.run());
    }

    pub(super) fn step(&mut self, op: Op) -> Step {
        let mut step = Step::new(op, At::Named(Place::Uniform));
        self.place(&mut step);
        if self.chance(0.55) {
            self.stream(&mut step);
        }
        step
    }

    pub(super) fn op(&mut self) -> Op {
        if self.chance(0.6) { Op::Insert } else { Op::Delete }
    }

    pub(super) fn phase(&mut self, op: Op) -> Phase {
        Phase { updates: Some(self.length()), steps: vec![self.step(op)], ..Phase::default() }
    }

    /// One insert, alone or in turn with another step, or in turn with another phase.
    pub(super) fn program(&mut self) -> Program {
        let mut phases = vec![self.phase(Op::Insert)];
        let op = self.op();
        match self.index(3) {
            0 => {}
            1 => phases[0].steps.push(self.step(op)),
            _ => phases.insert(0, Phase { updates: phases[0].updates.clone(), ..self.phase(Op::Delete) }),
        }
        Program { prefill: self.prefill(), phases, ..Program::default() }
    }
}
