//! What can go wrong.

use std::{
    fmt::{self, Display},
    io,
};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refused request or a failed run.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A bad setting or input file. The message names the cause and the place.
    Input(String),
    /// An insert into a list that holds as many keys as it was made for.
    Full {
        /// The most keys that the list can hold.
        capacity: usize,
    },
    /// An insert past the end of the list, or a delete of a key that is not there.
    RankOutOfRange {
        /// The rank asked for.
        rank: usize,
        /// The keys in the list.
        len: usize,
    },
    /// The list has given out all of its 2³² − 1 key numbers.
    KeysExhausted,
    /// An algorithm broke a rule of the model or one of its own invariants.
    Fault(String),
    /// An output could not be written.
    Write {
        /// The file, or `standard output`.
        path: String,
        /// What the operating system said.
        cause: io::Error,
    },
    /// A signal ended the work early.
    Interrupted,
    /// A key that the list does not have.
    UnknownKey {
        /// The key asked for.
        key: u64,
    },
    /// A command refused work that would not fit in memory. The library's own functions give [`Input`](Self::Input)
    /// for that.
    OutOfMemory(String),
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Input(message) | Self::Fault(message) | Self::OutOfMemory(message) => formatter.write_str(message),
            Self::Full { capacity } => write!(formatter, "the list is full: it holds at most {capacity} keys"),
            Self::RankOutOfRange { rank, len } => {
                write!(formatter, "rank {rank} is out of range for a list of {len} keys")
            }
            Self::KeysExhausted => formatter.write_str("the list has used all of its key numbers"),
            Self::Write { path, cause } => write!(formatter, "cannot write {path}: {cause}"),
            Self::Interrupted => formatter.write_str("interrupted"),
            Self::UnknownKey { key } => write!(formatter, "the list has no key {key}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Write { cause, .. } = self { Some(cause) } else { None }
    }
}

impl Error {
    /// Puts a place, such as a file or a step, before the message.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Fault(message) => Self::Fault(format!("{place}: {message}")),
            Self::OutOfMemory(message) => Self::OutOfMemory(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// An [`Error::Input`] with a formatted message.
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::Error::Input(format!($($message)*)) };
}
pub(crate) use bad_input;

/// Returns a formatted message as the error unless an invariant holds.
macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}
pub(crate) use require;

/// Refuses `typed` as a name of this kind.
pub(crate) fn unknown<'a>(kind: &str, typed: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.collect();
    bad_input!("unknown {kind} `{typed}`; known: [{}]", known.join(", "))
}
