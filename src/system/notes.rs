//! Telling the user something, at a terminal or through a host.

use std::{
    fmt::Display,
    io::{self, Write},
};

use super::{
    host,
    note::{Note, NoteKind},
};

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
