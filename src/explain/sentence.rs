//! The sentence that says why an update cost what it did.

use indicatif::HumanCount;
use oll_core::internal::{Anatomy, CAPACITY, IntervalState, Reason};

use super::frame::cut_short;
use crate::{Family, Op, Update, run::Step};

/// Each cause, with a clause that says why an update had it.
type Reasons = &'static [(&'static str, &'static str)];

const FREE: (&str, &str) = ("free", "a delete only frees its slot");
const GAP: (&str, &str) = ("gap", "there was a free slot between its neighbours");
const SHIFT: (&str, &str) = ("shift", "a free slot was near, so only the keys on the way to it had to shift");
const REBALANCE: (&str, &str) =
    ("rebalance", "its segment was full, so the smallest range around it with enough room was laid out again");

const PACKED: Reasons = &[FREE, SHIFT, REBALANCE];
const ZENO: Reasons = &[
    ("leaf", "no pivot changed, so only the leaf around the key was spread again"),
    ("pivot", "a node's pivot changed, so that node was built again"),
    ("resize", "the list's length passed a point of its grid, so everything was built again"),
];
const SEESAW: Reasons = &[
    FREE,
    ("leaf", "nothing above its leaf was due, so the leaf took it as a packed-memory array does"),
    ("window", "a subproblem's window of inserts ended, so both of its children were rebuilt"),
    ("reset", "a subproblem had taken all the inserts that it was made for, so it was made anew"),
    ("overflow", "a child was full, so its parent was made anew"),
];
const LABELS: Reasons = &[
    FREE,
    ("gap", "there was a free label between its neighbours"),
    ("relabel", "its neighbours' labels were adjacent, so a range around them with enough room was relabelled"),
];
const FORECAST: Reasons = &[
    FREE,
    GAP,
    SHIFT,
    ("window", "its gap was used up, so a window was laid out with its free slots where inserts are expected"),
    ("growth", "the short list had tripled, so it was laid out over the whole array"),
    ("guard", "the forecasts had cost more than their allowance, so the classical algorithm has taken over"),
    REBALANCE,
    ("merge", "the box of its predicted rank was too full, so it merged with others and was spread evenly"),
];
const STEADY: Reasons = &[
    ("page", "no sweep moved a key, so only its own page changed"),
    ("shift", "nodes near their limits each swept some keys into a sibling"),
    ("overflow", "a page overflowed, so the whole array was spread evenly"),
    ("leader", "the array had caught up with its leader, and did as that did"),
    ("backlog", "its leader had moved more keys than the pace allows, so the array took one more step after it"),
];

pub(super) fn sentence(step: &Step, update: Update, key: u64, family: Family, anatomy: &Anatomy) -> String {
    let slots = HumanCount(step.slots);
    let reason = match &anatomy.reason {
        _ if step.report.cause() == CAPACITY && update.op == Op::Insert => {
            format!("the list was at its capacity, so the array grew to {slots} slots")
        }
        _ if step.report.cause() == CAPACITY => format!("few keys were left, so the array shrank to {slots} slots"),
        Some((reason, interval)) => of_skip_list(*reason, interval, update.op),
        None => of_cause(step, family),
    };
    let cut = cut_short(anatomy).map_or(String::new(), |interval| {
        format!(", which cut short a phase ✂ at level {} ({})", interval.level, progress(interval))
    });
    format!(
        "{} key {key} at rank {} cost {} {}: {reason}{cut}.",
        if update.op == Op::Insert { "Inserting" } else { "Deleting" },
        update.rank,
        HumanCount(step.cost.writes),
        if step.cost.writes == 1 { "write" } else { "writes" }
    )
}

/// It follows the sentence of a batch's last update.
pub(super) fn of_batch(step: &Step) -> String {
    let (updates, writes) = (HumanCount(step.updates), HumanCount(step.cost.writes));
    format!(
        " That ends a batch of {updates}, which leaves {writes} of the keys in a new slot. Only those count in the total."
    )
}

fn of_cause(step: &Step, family: Family) -> String {
    let reasons = match family {
        Family::PackedArray => PACKED,
        Family::Deamortized => STEADY,
        Family::HistoryIndependent => ZENO,
        Family::SeeSaw => SEESAW,
        Family::Forecasting => FORECAST,
        Family::SpareLabels => LABELS,
        _ => &[],
    };
    let cause = step.report.cause();
    match reasons.iter().find(|(known, _)| *known == cause) {
        Some(&found) if found == SHIFT && step.cost.writes == 1 => {
            "a slot was free at its place, so no other key moved".to_owned()
        }
        Some(&(_, reason)) => reason.to_owned(),
        None => format!("the algorithm laid out a range of {} keys, and gave the cause “{cause}”", step.cost.touched),
    }
}

fn of_skip_list(reason: Reason, interval: &IntervalState, op: Op) -> String {
    let level = interval.level;
    let progress = progress(interval);
    let in_round = |event: &str| {
        let (round, rounds) = interval.round.unwrap_or_default();
        format!(
            "the interval of level {level} {event} round {round} of {rounds} ({progress}), and split its slack again"
        )
    };
    let rebuilt = |event: &str| format!("{event}, so everything was laid out again");
    match reason {
        Reason::HadRoom if op == Op::Delete => format!(
            "the lowest interval around the key, of level {level}, could let it go within its own budget ({progress})"
        ),
        Reason::HadRoom => format!(
            "the lowest interval around the key, of level {level}, had room for it within its own budget ({progress})"
        ),
        Reason::NothingHigherDue => format!(
            "nothing higher was due, so the parent of the lowest interval around the key, at level {level}, was laid out again"
        ),
        Reason::NewRound => in_round("entered"),
        Reason::SameRound => in_round("was due for another split in"),
        Reason::PhaseEnded => format!(
            "an interval of level {level} reached the end of its phase ({progress}), so its parent split its slack again"
        ),
        Reason::RootPhaseEnded => rebuilt(&format!("the root reached the end of its phase ({progress})")),
        Reason::OnlyRoot if op == Op::Delete => {
            rebuilt("the root was the lowest interval that could be laid out for it")
        }
        Reason::OnlyRoot => rebuilt("no interval below the root could take the key"),
        Reason::Periodic => rebuilt("the periodic rebuild was due"),
    }
}

/// As in `δ = 3 of 7.50`.
fn progress(interval: &IntervalState) -> String {
    format!("δ = {} of {:.2}", interval.delta, interval.phase)
}
