//! Why no label could be given.

use std::{error::Error, fmt};

/// A failure of [`Labels`](super::Labels). `E` is that of the [`Neighbours`](super::Neighbours).
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LabelError<E> {
    /// The neighbours could not be read.
    Read(E),
    /// The neighbours came in the wrong order.
    Unordered {
        /// The label of a row.
        label: i64,
        /// The smaller label of the row that follows it in the list.
        next: i64,
    },
    /// There would be more rows than labels.
    Full {
        /// The number of labels.
        labels: u64,
    },
    /// Making room would take more rows than [`with_limit`](super::Labels::with_limit) allows.
    /// [`respread`](super::Labels::respread) the list, and try again.
    OverLimit {
        /// The rows that a change may read.
        limit: usize,
    },
    /// The labels of a batch would not fit in memory.
    BatchTooLarge {
        /// Its rows.
        count: usize,
    },
}

impl<E> fmt::Display for LabelError<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Read(_) => formatter.write_str("cannot read the neighbouring labels"),
            Self::Unordered { label, next } => write!(
                formatter,
                "the neighbours put label {label} before {next}; each side must come sorted, the nearest row first"
            ),
            Self::Full { labels } => write!(formatter, "there would be more rows than the {labels} labels"),
            Self::OverLimit { limit } => write!(
                formatter,
                "making room here would take more than the limit of {limit} rows; respread the list, and try again"
            ),
            Self::BatchTooLarge { count } => write!(formatter, "{count} labels do not fit in memory"),
        }
    }
}

impl<E: Error + 'static> Error for LabelError<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        if let Self::Read(cause) = self { Some(cause) } else { None }
    }
}
