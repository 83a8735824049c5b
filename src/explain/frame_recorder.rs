//! Watches a run, and records the part of the array around each update of a window.

use std::ops::Range;

use oll_core::internal::Resizable;

use super::{
    frame::{self, Frame, Interval},
    sentence::{of_batch, sentence},
};
use crate::{
    Descriptor, Op, Placement, Result, SlotArray, Update,
    run::{Observer, Step},
};

pub(super) struct FrameRecorder<'a> {
    algorithm: &'a Descriptor,
    /// The steps before the first that is recorded, and the last.
    window: Range<u64>,
    width: u64,
    view: Range<u64>,
    /// Each key's slot before this update.
    slots: Vec<u64>,
    /// The key that this update deletes.
    leaving: Option<Placement>,
    total_writes: u64,
    /// The slots before this update. The array may have fewer after it.
    slots_before: u64,
    /// That of the last update, which does not know yet whether it ends a batch.
    pending: Option<Frame>,
    /// As JSON.
    pub frames: Vec<String>,
    bytes_left: usize,
}

impl<'a> FrameRecorder<'a> {
    pub(super) fn new(algorithm: &'a Descriptor, window: Range<u64>, width: u64, bytes_left: usize) -> Self {
        Self {
            algorithm,
            window,
            width,
            view: 0..0,
            slots: Vec::new(),
            leaving: None,
            total_writes: 0,
            slots_before: 0,
            pending: None,
            frames: Vec::new(),
            bytes_left,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes_left == 0
    }

    fn store_pending(&mut self) {
        if let Some(frame) = self.pending.take() {
            let json = serde_json::to_string(&frame).expect("its keys are strings");
            self.bytes_left = self.bytes_left.saturating_sub(json.len());
            self.frames.push(json);
        }
    }

    fn follow(&mut self, array: &SlotArray, moves: &[Placement]) {
        self.slots.resize(array.next_key() as usize, 0);
        for moved in moves.iter() {
            self.slots[moved.key as usize] = moved.slot;
        }
    }

    /// Turns to a slot, unless that is well within view. Where labels are sparse, it takes in the nearest keys instead.
    fn turn_to(&mut self, spot: u64, array: &SlotArray) {
        let around = |place: u64, width: u64, end: u64| {
            let start = place.saturating_sub(width / 2).min(end.saturating_sub(width));
            start..end.min(start + width)
        };
        if self.algorithm.label_space().is_some() {
            let ranks = around(array.rank_of(spot) as u64, self.width.div_ceil(2), array.len() as u64);
            let slot = |rank: u64| array.get(rank as usize).map_or(array.slots(), |placed| placed.slot);
            self.view = if ranks.start == 0 { 0 } else { slot(ranks.start) }..slot(ranks.end);
            return;
        }
        let end = array.slots().max(self.slots_before);
        let is_well_within =
            (self.view.start + self.width / 8..self.view.end.saturating_sub(self.width / 8)).contains(&spot);
        let fits_array = self.view.end <= end && self.view.end - self.view.start == self.width.min(end);
        if !is_well_within || !fits_array {
            self.view = around(spot, self.width, end);
        }
    }

    fn frame(&mut self, step: &Step, update: Update, list: &Resizable) -> Frame {
        let array = list.array();
        let is_sparse = self.algorithm.label_space().is_some();
        let Placement { key, slot: spot } = self.leaving.or(array.get(update.rank)).expect("a new key is at its rank");
        self.turn_to(spot, array);
        let view = self.view.clone();
        let mut keys = Vec::new();
        let before = |key: u64| self.slots.get(key as usize).copied();
        let mut add = |placed: Placement| keys.push((placed.key, before(placed.key), Some(placed.slot)));
        array.visit(array.rank_of(view.start)..array.rank_of(view.end), &mut add);
        let has_left = |moved: &Placement| {
            !view.contains(&moved.slot) && before(moved.key).is_some_and(|slot| view.contains(&slot))
        };
        list.moves().iter().copied().filter(|moved| !is_sparse && has_left(moved)).for_each(add);
        keys.extend(self.leaving.map(|gone| (gone.key, Some(gone.slot), None)));
        let labels = keys.iter().flat_map(|&(_, before, after)| before.into_iter().chain(after));
        let labels = is_sparse.then(|| Vec::from_iter(labels.collect::<std::collections::BTreeSet<_>>()));

        let written_before = |slot: u64| list.moves().partition_point(|moved| moved.slot < slot);
        let anatomy = list.labeler().anatomy(view.clone()).unwrap_or_default();
        let ranges = list.last_ranges();
        let intervals = anatomy.intervals.iter().map(|state| {
            let is_within = ranges.iter().any(|range| range.start <= state.slots.start && state.slots.end <= range.end);
            Interval::new(state, is_within && Some(state.level) == step.report.interval_level())
        });
        let ended = anatomy.ended.iter().filter(|state| state.slots.start < view.end && view.start < state.slots.end);
        Frame {
            step: step.number,
            op: update.op.name(),
            rank: update.rank,
            key,
            writes: step.cost.writes,
            total: self.total_writes,
            beyond: [written_before(view.start), list.moves().len() - written_before(view.end)],
            cause: step.report.cause(),
            sentence: sentence(step, update, key, self.algorithm.family(), &anatomy),
            cuts_short: frame::cut_short(&anatomy).is_some(),
            spot,
            view: [view.start, view.end],
            labels,
            laid_out: ranges.iter().map(|range| [range.start, range.end]).collect(),
            keys,
            intervals: intervals.collect(),
            ended: ended.map(|state| Interval::new(state, false)).collect(),
        }
    }
}

impl Observer for FrameRecorder<'_> {
    fn wants_moves(&self) -> bool {
        true
    }

    fn prefilled(&mut self, array: &SlotArray, moves: &[Placement]) -> Result<()> {
        self.follow(array, moves);
        Ok(())
    }

    fn approaching(&mut self, update: Update, array: &SlotArray) {
        self.slots_before = array.slots();
        self.leaving = (update.op == Op::Delete).then(|| array.get(update.rank)).flatten();
    }

    fn updated(&mut self, step: &Step, list: &Resizable) -> Result<()> {
        self.store_pending();
        let is_shown = self.window.start < step.number && step.number <= self.window.end && !self.is_full();
        self.pending = step.update.filter(|_| is_shown).map(|update| self.frame(step, update, list));
        self.follow(list.array(), list.moves());
        Ok(())
    }

    fn stepped(&mut self, step: &Step, _: &Resizable) -> Result<()> {
        self.total_writes += step.cost.writes;
        if let Some(frame) = &mut self.pending {
            frame.total = self.total_writes;
            if step.update.is_none() {
                frame.sentence += &of_batch(step);
            }
        }
        self.store_pending();
        Ok(())
    }

    fn last_step(&self) -> u64 {
        self.window.end
    }
}
