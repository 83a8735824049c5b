//! One thing that a command says beside its result.

use std::fmt::{self, Display};

/// One line for the user.
#[derive(Clone, Debug)]
pub struct Note {
    /// What it is about.
    pub kind: NoteKind,
    /// With no word for its kind.
    pub text: String,
}

/// What a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// How a file was read.
    Reading,
    /// Something that may not be what the user meant.
    Warning,
    /// Anything else.
    Remark,
}

/// As a terminal shows it.
impl Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let prefix = if self.kind == NoteKind::Warning { "warning: " } else { "" };
        write!(formatter, "{prefix}{}", self.text)
    }
}
