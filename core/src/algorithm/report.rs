//! What an algorithm says about an update, for the trace.

/// Why keys moved in an update.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    pub(crate) cause: &'static str,
    pub(crate) level: Option<u8>,
    pub(crate) interval_level: Option<u8>,
    pub(crate) slacks: Option<Slacks>,
}

impl Report {
    /// A report with a short word for the trace's `cause` column, such as `shift` or `rebalance`.
    pub fn new(cause: &'static str) -> Self {
        Self { cause, level: None, interval_level: None, slacks: None }
    }

    /// For several updates, with the least slacks of any.
    #[doc(hidden)]
    pub fn with_slacks(self, slacks: Option<Slacks>) -> Self {
        Self { slacks, ..self }
    }

    /// That word.
    #[inline]
    pub fn cause(&self) -> &'static str {
        self.cause
    }

    /// In a skip list, the level of the key.
    #[inline]
    pub fn level(&self) -> Option<u8> {
        self.level
    }

    /// In a skip list, the level of the interval that was laid out.
    #[inline]
    pub fn interval_level(&self) -> Option<u8> {
        self.interval_level
    }

    /// A skip list's relative slacks after the update.
    #[inline]
    pub fn slacks(&self) -> Option<Slacks> {
        self.slacks
    }
}

/// A relative slack: an interval's free slots per unit of its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slack(pub(crate) u64);

impl Slack {
    /// The least of no slacks at all. It compares as greater than any other.
    pub const NONE: Self = Self(u64::MAX);

    /// Rounded to nine decimals, which is all that its 32 fractional bits carry.
    #[inline]
    pub fn billionths(self) -> Option<u64> {
        (self != Self::NONE).then(|| ((u128::from(self.0) * 1_000_000_000 + (1 << 31)) >> 32) as u64)
    }

    /// The same as a number.
    pub fn value(self) -> Option<f64> {
        self.billionths().map(|billionths| billionths as f64 / 1e9)
    }

    /// This over another, with no rounding before the division.
    pub fn over(self, other: Self) -> Option<f64> {
        (self != Self::NONE && other != Self::NONE).then(|| self.0 as f64 / other.0 as f64)
    }
}

/// The relative slacks of a skip list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slacks {
    /// That of the root.
    pub root: Slack,
    /// The least of any allocated interval: the paper's η.
    pub min: Slack,
    /// The least of any allocated interval of weight 200 or more.
    pub heavy: Slack,
}

impl Slacks {
    /// The least of no updates at all.
    pub const NONE: Self = Self { root: Slack::NONE, min: Slack::NONE, heavy: Slack::NONE };

    /// Keeps the lower of each.
    #[inline]
    pub fn lower_to(&mut self, other: Option<Self>) {
        if let Some(other) = other {
            self.root = self.root.min(other.root);
            self.min = self.min.min(other.min);
            self.heavy = self.heavy.min(other.heavy);
        }
    }
}
