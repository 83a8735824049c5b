//! Stops a run in time if its memory depends on the workload, and the worst workload would not fit.

use super::Run;
use crate::{Result, system::memory};

/// The most that one update takes for each key beyond the steady part of the estimate: a copy of the keys' levels that
/// doubles, new nodes, and the shapes that an allocation may keep.
pub(super) const BURST_BYTES_PER_KEY: u64 = 3;
/// And whatever the list's length.
const BURST_BYTES: u64 = 4 << 20;
/// With the next, an upper estimate of what an update adds for good. They only say when to look again.
const BYTES_PER_UPDATE: u64 = 32 << 10;
const BYTES_PER_TOUCHED_KEY: u64 = 80;

pub(super) struct MemoryWatch<'a> {
    run: &'a Run,
    with_moves: bool,
    /// What may be taken before the next look.
    spare: u64,
}

impl<'a> MemoryWatch<'a> {
    /// `None` if the run fits whatever comes, or was admitted by its upper estimate.
    pub(super) fn of(run: &'a Run, with_moves: bool) -> Option<Self> {
        let worst = run.memory(with_moves);
        let may_not_fit = run.gradual_memory(run.most_keys()) > 0 && memory::ensure(worst, "").is_err();
        may_not_fit.then_some(Self { run, with_moves, spare: 0 })
    }

    /// After an update. It fails if the next one might not fit.
    pub(super) fn follow(&mut self, touched: u64, len: usize) -> Result<()> {
        if let Some(spare) = self.spare.checked_sub(BYTES_PER_UPDATE + BYTES_PER_TOUCHED_KEY * touched) {
            self.spare = spare;
            return Ok(());
        }
        let steady = |keys| self.run.memory_with(keys, self.with_moves) - self.run.gradual_memory(keys);
        let burst = steady(len) - steady(0) + BURST_BYTES_PER_KEY * len as u64 + BURST_BYTES;
        let available = memory::available();
        memory::ensure_within(burst, available, &format!("{}, to go on from {len} keys,", self.run.task()))?;
        self.spare = available - burst;
        Ok(())
    }
}
