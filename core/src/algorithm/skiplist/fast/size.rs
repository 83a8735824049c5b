//! How large an interval is.

/// Sums of 16 bits take a quarter of the instructions, and so many levels fit one.
const LEVELS_PER_SUM: usize = 2048;

/// The keys in an interval and its weight.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub count: u32,
    pub weight: u32,
}

impl Size {
    /// Of an interval of this level whose keys have these levels.
    #[inline(always)]
    pub(super) fn of(levels: &[u8], level: u8) -> Self {
        let mut weight = u32::from(level);
        for part in levels.chunks(LEVELS_PER_SUM) {
            weight += u32::from(part.iter().fold(0u16, |sum, &level| sum + u16::from(level)));
        }
        Self { count: levels.len() as u32, weight }
    }
}
