//! The changes by which one program comes from another. `shape` then mends what they break.

use super::draw::{Dice, MOST_STREAMS, number};
use crate::{
    Op,
    config::Formula,
    input::toml_file::OneOrMany,
    workload::{At, DEFAULT_REACH, Phase, Place, Program, Step},
};

/// A program stays short enough to read.
const MOST_PHASES: usize = 4;
const MOST_STEPS: usize = 6;
/// After each change, the chance of one more. Some gains need two at once.
const ANOTHER_CHANGE: f64 = 0.35;
/// A nudge scales an amount by up to one of these, either way.
const NUDGES: [f64; 3] = [1.3, 2.0, 6.0];

type Change = fn(&mut Mutation);

/// Each with its weight. Nudges climb, and the others jump.
const CHANGES: [(Change, usize); 11] = [
    (nudge_step, 5),
    (nudge_length, 1),
    (nudge_lengths, 1),
    (move_step, 2),
    (change_stream, 3),
    (add_step, 2),
    (remove_part, 1),
    (add_phase, 1),
    (borrow_phase, 1),
    (toggle_mix, 1),
    (change_sizes, 2),
];

type StreamChange = fn(&mut Dice, &mut Step);

/// The stride decides most about a stream, so it is changed most often.
const STREAM_CHANGES: [(StreamChange, usize); 5] = [
    (|_, step| step.end_stream(), 1),
    (|dice, step| step.follow = Some(dice.follow()), 1),
    (|dice, step| step.streams = step.streams.is_none().then(|| dice.streams()), 1),
    (|dice, step| step.run = dice.chance(CHANCE_OF_NEW_RUN).then(|| dice.run()), 1),
    (|dice, step| step.stride = dice.chance(CHANCE_OF_NEW_STRIDE).then(|| dice.stride()), 2),
];
/// An amount that is changed mostly gets a new value, and otherwise goes. Simplifying drops what is not needed.
const CHANCE_OF_NEW_RUN: f64 = 0.7;
const CHANCE_OF_NEW_STRIDE: f64 = 0.8;
const CHANCE_OF_NEW_WEIGHT: f64 = 0.6;
/// A new step is now and then like one that is there. In a phase that undoes another, that matters more.
const CHANCE_OF_LIKE_STEP: f64 = 0.3;
const CHANCE_OF_LIKE_PHASE: f64 = 0.4;
/// How full the list is matters a little more than how long the run is.
const CHANCE_OF_NEW_PREFILL: f64 = 0.6;

struct Mutation<'a> {
    program: Program,
    /// The program that lends parts.
    mate: &'a Program,
    dice: &'a mut Dice,
}

pub(super) fn offspring(parent: &Program, mate: &Program, dice: &mut Dice) -> Program {
    let mut mutation = Mutation { program: parent.clone(), mate, dice };
    loop {
        let before = mutation.program.clone();
        mutation.dice.pick_by_weight(&CHANGES)(&mut mutation);
        if mutation.program.phases.len() > MOST_PHASES.max(before.phases.len())
            || mutation.program.steps().count() > MOST_STEPS.max(before.steps().count())
        {
            mutation.program = before;
        }
        if !mutation.dice.chance(ANOTHER_CHANGE) {
            return mutation.program;
        }
    }
}

impl Mutation<'_> {
    fn phase_index(&mut self) -> usize {
        self.dice.index(self.program.phases.len())
    }

    /// `change` also hears whether the step is in a mix.
    fn change_step(&mut self, change: impl FnOnce(&mut Self, &mut Step, bool)) {
        let phase = self.phase_index();
        let index = self.dice.index(self.program.phases[phase].steps.len());
        let mut step = self.program.phases[phase].steps[index].clone();
        change(self, &mut step, self.program.phases[phase].is_mix);
        self.program.phases[phase].steps[index] = step;
    }

    fn factor(&mut self) -> f64 {
        let widest = self.dice.pick(&NUDGES);
        self.dice.log_uniform(1.0 / widest, widest)
    }

    /// At the search's N.
    fn size(&self, amount: Option<&Formula>, default: f64) -> f64 {
        let scope = self.program.scope(self.dice.capacity, Some(self.dice.capacity / 2));
        amount.and_then(|amount| amount.real(scope).ok()).unwrap_or(default)
    }

    fn scale_length(&mut self, phase: usize, factor: f64) {
        let size = self.size(self.program.phases[phase].updates.as_ref(), self.dice.capacity as f64);
        self.program.phases[phase].updates = Some(self.dice.amount_near(size * factor));
    }
}

/// Scales one of a step's amounts. A step that has none gets a stream.
fn nudge_step(mutation: &mut Mutation) {
    enum Knob {
        Share(Formula),
        Reach,
        Weight,
        Stride,
        Streams,
        Run,
    }
    mutation.change_step(|mutation, step, is_in_mix| {
        let share = if let Some(At::Share(share)) = &step.at { Some(Knob::Share(share.clone())) } else { None };
        let knobs = [
            share,
            step.is_at(Place::Ruler).then_some(Knob::Reach),
            is_in_mix.then_some(Knob::Weight),
            step.stride.is_some().then_some(Knob::Stride),
            step.streams.is_some().then_some(Knob::Streams),
            step.run.is_some().then_some(Knob::Run),
        ];
        let mut knobs: Vec<Knob> = knobs.into_iter().flatten().collect();
        if knobs.is_empty() {
            return mutation.dice.stream(step);
        }
        let knob = knobs.swap_remove(mutation.dice.index(knobs.len()));
        let factor = mutation.factor();
        let scaled = |amount: Option<&Formula>, default: f64| mutation.size(amount, default) * factor;
        match knob {
            Knob::Share(share) => step.at = Some(At::Share(number(scaled(Some(&share), 0.5).min(1.0)))),
            Knob::Reach => step.reach = Some(number(scaled(step.reach.as_ref(), DEFAULT_REACH))),
            Knob::Weight => step.weight = Some(number(scaled(step.weight.as_ref(), 1.0))),
            Knob::Streams => {
                step.streams = Some(number(scaled(step.streams.as_ref(), 1.0).clamp(1.0, MOST_STREAMS).round()));
            }
            Knob::Stride => {
                let size = scaled(step.stride.as_ref(), 1.0);
                step.stride = Some(mutation.dice.stride_near(size));
            }
            Knob::Run => {
                let size = scaled(step.run_lengths().last(), 1.0);
                let longest = mutation.dice.amount_near(size);
                let is_range = step.run_lengths().len() > 1;
                step.run =
                    Some(if is_range { OneOrMany::Many(vec![number(1.0), longest]) } else { OneOrMany::One(longest) });
            }
        }
    });
}

fn nudge_length(mutation: &mut Mutation) {
    let phase = mutation.phase_index();
    let factor = mutation.factor();
    mutation.scale_length(phase, factor);
}

/// Phases that undo each other stay in balance if all grow alike.
fn nudge_lengths(mutation: &mut Mutation) {
    let factor = mutation.factor();
    for phase in 0..mutation.program.phases.len() {
        mutation.scale_length(phase, factor);
    }
}

fn move_step(mutation: &mut Mutation) {
    mutation.change_step(|mutation, step, _| mutation.dice.place(step));
}

fn change_stream(mutation: &mut Mutation) {
    mutation.change_step(|Mutation { dice, .. }, step, _| {
        let change = dice.pick_by_weight(&STREAM_CHANGES);
        if step.follow.is_some() { change(dice, step) } else { dice.stream(step) }
    });
}

/// A new step, or one more like one that is there.
fn add_step(mutation: &mut Mutation) {
    let index = mutation.phase_index();
    let Mutation { program, dice, .. } = mutation;
    let steps = &mut program.phases[index].steps;
    let op = dice.op();
    let step = if dice.chance(CHANCE_OF_LIKE_STEP) {
        Step { op, ..steps[dice.index(steps.len())].clone() }
    } else {
        dice.step(op)
    };
    steps.insert(dice.index(steps.len() + 1), step);
}

fn remove_part(mutation: &mut Mutation) {
    let index = mutation.phase_index();
    let phases = &mut mutation.program.phases;
    if phases[index].steps.len() > 1 {
        let step = mutation.dice.index(phases[index].steps.len());
        phases[index].steps.remove(step);
    } else if phases.len() > 1 {
        phases.remove(index);
    }
}

/// A phase that undoes another in number: as long, with the opposite update, and often at the same place.
fn add_phase(mutation: &mut Mutation) {
    let index = mutation.phase_index();
    let Mutation { program, dice, .. } = mutation;
    let model = &mut program.phases[index];
    let updates = Some(model.updates.get_or_insert_with(|| dice.length()).clone());
    let op = if model.has(Op::Insert) { Op::Delete } else { Op::Insert };
    let step = if dice.chance(CHANCE_OF_LIKE_PHASE) { Step { op, ..model.steps[0].clone() } } else { dice.step(op) };
    program.phases.insert(index + dice.index(2), Phase { updates, steps: vec![step], ..Phase::default() });
}

/// Takes a phase of the mate: besides its own, in place of one, or as more steps of one.
fn borrow_phase(mutation: &mut Mutation) {
    let index = mutation.phase_index();
    let Mutation { program, mate, dice } = mutation;
    let lent = mate.phases[dice.index(mate.phases.len())].clone();
    for (name, value) in &mate.params {
        program.params.entry(name.clone()).or_insert_with(|| value.clone());
    }
    match dice.index(3) {
        0 => program.phases.insert(index, lent),
        1 => program.phases[index] = lent,
        _ => program.phases[index].steps.extend(lent.steps),
    }
}

fn toggle_mix(mutation: &mut Mutation) {
    let index = mutation.phase_index();
    let phase = &mut mutation.program.phases[index];
    phase.is_mix = !phase.is_mix;
    let step = mutation.dice.index(phase.steps.len());
    phase.steps[step].weight = mutation.dice.chance(CHANCE_OF_NEW_WEIGHT).then(|| mutation.dice.factor());
}

fn change_sizes(mutation: &mut Mutation) {
    if mutation.dice.chance(CHANCE_OF_NEW_PREFILL) {
        mutation.program.prefill = mutation.dice.prefill();
    } else {
        mutation.program.updates = Some(mutation.dice.total());
    }
}
