//! What a command says beside its result.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use super::host;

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

/// A host gets its notes with the outcome. A terminal shows each at once, since a long run may follow.
pub(crate) fn tell(kind: NoteKind, text: impl Display) {
    let note = Note { kind, text: text.to_string() };
    match host::current() {
        Some(host) => host.keep(note),
        // If even this fails, there is nobody left to tell.
        None => _ = writeln!(io::stderr(), "{note}"),
    }
}

pub(crate) fn warn(text: impl Display) {
    tell(NoteKind::Warning, text);
}

pub(crate) fn remark(text: impl Display) {
    tell(NoteKind::Remark, text);
}
