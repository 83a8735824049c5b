//! Positions and slacks are in 64-bit fixed point with 32 fractional bits.

/// One slot.
pub(super) const ONE: u64 = 1 << 32;

/// The first slot of a budget that starts at this position: the ceiling, counted from 0.
pub(super) fn slot_after(position: u64) -> u64 {
    // No position is near 2⁶⁴, and `div_ceil` takes twice the instructions to allow for that.
    (position + (ONE - 1)) >> 32
}
