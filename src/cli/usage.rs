//! Mistakes in a command line.

use clap::{Command, error::ContextKind};

use crate::Error;

/// Why a command gave no outcome.
pub(super) enum Refusal {
    /// The flags are wrong, or ask for help. A terminal lets `clap` present that.
    Usage(clap::Error),
    Other(Error),
}

impl From<clap::Error> for Refusal {
    fn from(usage: clap::Error) -> Self {
        Self::Usage(usage)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl Refusal {
    pub(super) fn into_error(self) -> Error {
        match self {
            Self::Usage(usage) => Error::Input(cause(usage)),
            Self::Other(error) => error,
        }
    }
}

/// The mistake alone, for someone who typed no command line and has no use for its usage or its `--help`.
pub(super) fn cause(mut mistake: clap::Error) -> String {
    mistake.remove(ContextKind::Usage);
    let without_help = Command::new("oll").disable_help_flag(true);
    mistake.with_cmd(&without_help).to_string().trim_start_matches("error: ").trim_end().to_owned()
}
