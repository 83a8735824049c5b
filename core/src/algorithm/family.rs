//! The kinds of algorithm.

/// What kind an algorithm is. Those of one family share the words for their causes, and a colour in figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Seybold's skip lists.
    SkipList,
    /// His tree, with slack that follows the inserts.
    SteeredSkipList,
    /// Packed-memory arrays, with a density threshold for each level.
    PackedArray,
    /// Those that bound every single update.
    Deamortized,
    /// Those whose layout is a function of the keys and the seed.
    HistoryIndependent,
    /// The See-Saw algorithm.
    SeeSaw,
    /// Those that leave room where they expect inserts.
    Forecasting,
    /// Those with far more labels than keys.
    SpareLabels,
    /// Any that is not built in.
    Own,
}

impl Family {
    /// Whether it has a skip list's tree, and so slacks, levels and two engines.
    pub fn is_skip_list(self) -> bool {
        matches!(self, Self::SkipList | Self::SteeredSkipList)
    }
}
