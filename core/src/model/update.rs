//! The adversary's two moves.

use super::error::{Error, Result};

/// Whether an update adds a key or takes one away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Put a new key after `rank` others.
    Insert,
    /// Remove the key that comes after `rank` others.
    Delete,
}

impl Op {
    /// The number of keys in a range that held `count` before this update landed in it.
    pub fn applied_to(self, count: usize) -> usize {
        match self {
            Self::Insert => count + 1,
            Self::Delete => count - 1,
        }
    }

    /// `insert` or `delete`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Insert => "insert",
            Self::Delete => "delete",
        }
    }
}

/// One insert or delete, at a rank counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    /// What happens.
    pub op: Op,
    /// Where it happens.
    pub rank: usize,
}

impl Update {
    /// An insert after `rank` keys.
    pub fn insert(rank: usize) -> Self {
        Self { op: Op::Insert, rank }
    }

    /// A delete of the key after `rank` others.
    pub fn delete(rank: usize) -> Self {
        Self { op: Op::Delete, rank }
    }

    /// An error unless its rank is in range for a list of so many keys.
    #[inline]
    pub(crate) fn fits(self, len: usize) -> Result<()> {
        let ranks = len + usize::from(self.op == Op::Insert);
        if self.rank < ranks { Ok(()) } else { Err(Error::RankOutOfRange { rank: self.rank, len }) }
    }
}
