//! Stops a run in time if its memory depends on the workload, and the worst workload would not fit.

use oll_core::internal::Resizable;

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
    /// Whether the run may need more than it was admitted for, and that does not fit.
    pub(super) fn is_needed(run: &Run, with_moves: bool) -> bool {
        let worst = run.memory(with_moves);
        !run.grows() && worst > run.memory_to_start(with_moves) && memory::ensure(worst, "").is_err()
    }

    /// Has the list ask before its large layouts. Returns a watch if it also needs to be followed.
    pub(super) fn start(run: &'a Run, with_moves: bool, list: &mut Resizable) -> Option<Self> {
        let bytes_per_key = run.layout_bytes_per_key(with_moves);
        if bytes_per_key > 0 {
            let task = run.task();
            // What the keys that are still to come are sure to need must stay free, as for `--check`.
            let sure = |keys| run.sure_memory(keys, with_moves);
            let to_come = sure(run.most_keys()).saturating_sub(sure(run.scenario.sizes.prefill));
            list.ask_before_larger_layouts(Box::new(move |keys| {
                memory::ensure(to_come + bytes_per_key * keys as u64, &format!("{task}, to lay out up to {keys} keys,"))
            }));
        }
        (run.gradual_memory(run.most_keys()) > 0).then_some(Self { run, with_moves, spare: 0 })
    }

    /// After an update. It fails if the next one might not fit.
    pub(super) fn follow(&mut self, touched: u64, len: usize) -> Result<()> {
        if let Some(spare) = self.spare.checked_sub(BYTES_PER_UPDATE + BYTES_PER_TOUCHED_KEY * touched) {
            self.spare = spare;
            return Ok(());
        }
        let steady = |keys| self.run.sure_memory(keys, self.with_moves);
        let burst = steady(len) - steady(0) + BURST_BYTES_PER_KEY * len as u64 + BURST_BYTES;
        let available = memory::available();
        memory::ensure_within(burst, available, &format!("{}, to go on from {len} keys,", self.run.task()))?;
        self.spare = available - burst;
        Ok(())
    }
}
