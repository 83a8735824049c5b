//! Random parts of programs. Sizes are drawn on a logarithmic scale, since no scale is known to be the worst.

use oll_core::internal::Stream;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::{
    Op,
    config::Formula,
    input::toml_file::OneOrMany,
    random::uniform,
    workload::{At, Follow, Phase, Place, Program, Step},
};

/// Each choice has its weight. An empty text is no prefill, and both that and a nearly full list are often the worst.
const PREFILLS: [(&str, usize); 6] = [("", 2), ("N/4", 1), ("N/2", 1), ("3N/4", 2), ("7N/8", 1), ("N", 1)];
/// The first is N/4, rounded up, which is the fewest updates that a search allows.
const TOTALS: [(&str, usize); 5] = [("N - 3N/4", 1), ("N - prefill", 1), ("N", 2), ("2N", 1), ("4N", 1)];
/// Those that weigh more have the most variety in them.
const PLACES: [(Place, usize); 7] = [
    (Place::Front, 1),
    (Place::Back, 1),
    (Place::Middle, 1),
    (Place::Uniform, 2),
    (Place::LogUniform, 1),
    (Place::Ruler, 2),
    (Place::Last, 2),
];
/// Where both would do, an amount is mostly a fraction of N, which reads better than a power.
const CHANCE_OF_FRACTION: f64 = 0.7;
/// A fixed share of the list is one place among the named ones, and gets about as many draws as each.
const CHANCE_OF_SHARE: f64 = 0.12;
/// Streams make most of the bad cases, so over half of the steps have one, and over half of those a stride.
const CHANCE_OF_STREAM: f64 = 0.55;
const CHANCE_OF_STRIDE: f64 = 0.6;
/// Several streams make a run slow, so they are rare at first.
const CHANCE_OF_SEVERAL_STREAMS: f64 = 0.2;
/// A stream is as likely to start again now and then as to go on for ever. Its runs mostly have one length.
const CHANCE_OF_RUNS: f64 = 0.5;
const CHANCE_OF_VARIED_RUNS: f64 = 0.3;
/// Only an insert needs room, so inserts are a little more likely.
const CHANCE_OF_INSERT: f64 = 0.6;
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

    pub(super) fn pick_by_weight<T: Copy>(&mut self, choices: &[(T, usize)]) -> T {
        let drawn = self.index(choices.iter().map(|&(_, weight)| weight).sum());
        let mut tickets = choices.iter().flat_map(|&(choice, weight)| std::iter::repeat_n(choice, weight));
        tickets.nth(drawn).expect("it is under the sum of the weights")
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
        } else if capacity / size <= LARGEST_DIVISOR && self.chance(CHANCE_OF_FRACTION) {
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
        if self.chance(CHANCE_OF_VARIED_RUNS) {
            OneOrMany::Many(vec![formula("1"), length])
        } else {
            OneOrMany::One(length)
        }
    }

    pub(super) fn factor(&mut self) -> Formula {
        number(self.log_uniform(1.0 / WIDEST_FACTOR, WIDEST_FACTOR))
    }

    pub(super) fn follow(&mut self) -> Follow {
        self.pick(&[Follow::Ascending, Follow::Descending])
    }

    pub(super) fn prefill(&mut self) -> Option<Formula> {
        Some(self.pick_by_weight(&PREFILLS)).filter(|text| !text.is_empty()).map(formula)
    }

    pub(super) fn total(&mut self) -> Formula {
        formula(self.pick_by_weight(&TOTALS))
    }

    pub(super) fn place(&mut self, step: &mut Step) {
        let is_share = self.chance(CHANCE_OF_SHARE);
        step.at =
            Some(if is_share { At::Share(number(self.fraction())) } else { At::Named(self.pick_by_weight(&PLACES)) });
        step.rank = None;
        step.reach = step.is_at(Place::Ruler).then(|| self.factor());
    }

    pub(super) fn stream(&mut self, step: &mut Step) {
        step.follow = Some(self.follow());
        step.stride = self.chance(CHANCE_OF_STRIDE).then(|| self.stride());
        step.streams = self.chance(CHANCE_OF_SEVERAL_STREAMS).then(|| self.streams());
        step.run = self.chance(CHANCE_OF_RUNS).then(|| self.run());
    }

    pub(super) fn step(&mut self, op: Op) -> Step {
        let mut step = Step::new(op, At::Named(Place::Uniform));
        self.place(&mut step);
        if self.chance(CHANCE_OF_STREAM) {
            self.stream(&mut step);
        }
        step
    }

    pub(super) fn op(&mut self) -> Op {
        if self.chance(CHANCE_OF_INSERT) { Op::Insert } else { Op::Delete }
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
