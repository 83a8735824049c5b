//! `--check`: follows a run with a plain list, and verifies the array against it.

use std::ops::Range;

use oll_core::internal::{RankList, Resizable};

use crate::{Cost, Error, Op, Placement, Result, Update};

/// Returns a formatted message as the error unless a condition holds.
macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// Lists up to this long are verified whole after every update.
const ALWAYS_WHOLE: usize = 256;

pub(super) struct Checker {
    /// Each key with the slot where it was last seen, by rank.
    model: RankList<Placement>,
    arrivals: u64,
    /// Keys touched since the whole list was last verified.
    unverified: u64,
    seen: Vec<Placement>,
    /// The most writes that the algorithm promises for an update.
    cap: Option<u64>,
}

impl Checker {
    pub(super) const BYTES_PER_KEY: u64 = 72;

    pub(super) fn new(list: &mut Resizable) -> Result<Self> {
        let cap = list.write_cap();
        let len = list.array().len();
        let model = (0..len as u64).map(|key| Placement { key, slot: u64::MAX }).collect();
        let mut checker = Self { model, arrivals: len as u64, unverified: 0, seen: Vec::new(), cap };
        checker
            .compare(0..len, list)
            .map_err(Error::Fault)
            .and_then(|_| list.check_invariants())
            .map_err(|error| error.at("prefill"))?;
        Ok(checker)
    }

    pub(super) fn note(&mut self, update: Update) {
        match update.op {
            Op::Insert => self.model.insert(update.rank, Placement { key: self.arrivals, slot: u64::MAX }),
            Op::Delete => _ = self.model.remove(update.rank),
        }
        self.arrivals += u64::from(update.op == Op::Insert);
    }

    /// Verifies the ranges that were laid out for the updates just noted, and counts their writes again. The whole list
    /// and the algorithm's invariants take linear time, so they wait until updates have touched as many keys.
    pub(super) fn follow(&mut self, cost: Cost, list: &mut Resizable, is_last: bool) -> Result<()> {
        self.unverified += cost.touched + 1;
        let len = list.array().len();
        let whole = is_last || len <= ALWAYS_WHOLE || self.unverified >= 4 * len as u64;
        self.verify(cost, list, whole).map_err(Error::Fault)?;
        if whole {
            self.unverified = 0;
            list.check_invariants()?;
        }
        Ok(())
    }

    fn verify(&mut self, cost: Cost, list: &Resizable, whole: bool) -> Result<(), String> {
        let array = list.array();
        require!(
            array.len() == self.model.len(),
            "the array has {} keys, but should have {}",
            array.len(),
            self.model.len()
        );
        // A resize is outside the cap, and brings a new one.
        let cap = self.cap.filter(|_| !list.has_resized()).unwrap_or(u64::MAX);
        if list.has_resized() {
            self.cap = list.write_cap();
        }
        require!(cost.writes <= cap, "{} writes are more than its cap of {cap}", cost.writes);
        let ranks = |range: Range<u64>| array.rank_of(range.start)..array.rank_of(range.end);
        let mut inside: Vec<Range<usize>> = list.last_ranges().into_iter().map(ranks).collect();
        let touched: usize = inside.iter().map(Range::len).sum();
        require!(touched as u64 == cost.touched, "{touched} keys were touched, not {}", cost.touched);
        if whole {
            inside.splice(.., std::iter::once(0..array.len()));
        }
        let with_neighbours =
            inside.into_iter().map(|ranks| ranks.start.saturating_sub(1)..array.len().min(ranks.end + 1));
        let moved: u64 = with_neighbours.map(|ranks| self.compare(ranks, list)).sum::<Result<_, _>>()?;
        require!(moved == cost.writes, "{moved} keys changed their slot, but {} writes were counted", cost.writes);
        Ok(())
    }

    /// Checks the order and bounds of these ranks, notes their slots, and returns how many have moved.
    fn compare(&mut self, ranks: Range<usize>, list: &Resizable) -> Result<u64, String> {
        self.seen.clear();
        self.seen.reserve_exact(ranks.len());
        list.array().visit(ranks.clone(), |placed| self.seen.push(placed));
        require!(self.seen.is_sorted_by(|a, b| a.slot < b.slot), "the slots of ranks {ranks:?} do not rise");
        require!(
            self.seen.last().is_none_or(|last| last.slot < list.array().slots()),
            "a key lies past the array's end"
        );
        let mut seen = self.seen.iter();
        let mut moved = 0;
        let mut misplaced = None;
        self.model.visit_mut(ranks, |expected| {
            for (expected, seen) in expected.iter_mut().zip(&mut seen) {
                misplaced = misplaced.or((expected.key != seen.key).then_some((expected.key, *seen)));
                moved += u64::from(std::mem::replace(&mut expected.slot, seen.slot) != seen.slot);
            }
        });
        misplaced.map_or(Ok(moved), |(key, seen)| {
            Err(format!("slot {} should hold key {key}, but holds key {}", seen.slot, seen.key))
        })
    }
}
