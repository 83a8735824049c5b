//! The slots that no leader sees: every k-th, and a few at each end. The others are *open*.

use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Reserve {
    /// k.
    pub spacing: u64,
    /// The reserved slots at each end. With them a shift can go either way, wherever it starts.
    pub margin: u64,
    pub slots: u64,
}

impl Reserve {
    /// Every slot is open, since the first spaced one would lie past the end.
    pub(super) fn none(slots: u64) -> Self {
        Self { spacing: slots + 2, margin: 0, slots }
    }

    /// The slots before this one that would be open if there were no margin.
    fn between_spaced(self, slot: u64) -> u64 {
        slot - slot / self.spacing
    }

    pub(super) fn open_before(self, slot: u64) -> u64 {
        let end = self.slots.saturating_sub(self.margin).max(self.margin);
        self.between_spaced(slot.clamp(self.margin, end)) - self.between_spaced(self.margin)
    }

    pub(super) fn open_slots(self) -> u64 {
        self.open_before(self.slots)
    }

    pub(super) fn contains(self, slot: u64) -> bool {
        self.open_before(slot) == self.open_before(slot + 1)
    }

    /// From a leader's slot to the array's.
    #[inline]
    pub(super) fn real(self) -> impl Fn(u64) -> u64 {
        let skipped = self.between_spaced(self.margin);
        // An array has at most 2 × 10⁹ slots, and a division of 32 bits is the faster one.
        let open_per_block = (self.spacing - 1) as u32;
        move |slot| slot + skipped + u64::from((slot + skipped) as u32 / open_per_block)
    }

    pub(super) fn real_range(self, slots: Range<u64>) -> Range<u64> {
        let real = self.real();
        let start = real(slots.start).min(self.slots);
        if slots.is_empty() { start..start } else { start..real(slots.end - 1) + 1 }
    }
}
