//! The words for what a row does.

use crate::Op;

/// Reads the word for an update by rank, in any letter case.
pub(crate) fn parse_op(word: &str) -> Option<Op> {
    let is_one_of = |words: [&str; 5]| words.iter().any(|known| word.eq_ignore_ascii_case(known));
    if is_one_of(["insert", "ins", "i", "add", "+"]) {
        Some(Op::Insert)
    } else if is_one_of(["delete", "del", "d", "remove", "-"]) {
        Some(Op::Delete)
    } else {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Insert,
    Delete,
    Move,
    /// It reads a key or changes its value, and so leaves the list as it is.
    Visit,
}

/// `put`, `set` and `upsert` are left out: they insert or update, and a log does not say which.
const WORDS: [(Action, &[&str]); 4] = [
    (Action::Insert, &["insert", "ins", "i", "add", "a", "+", "inserted", "added", "create", "created", "c"]),
    (Action::Delete, &["delete", "del", "d", "remove", "-", "−", "deleted", "removed", "rm", "rem", "erase"]),
    (Action::Move, &["move", "moved", "mv", "m"]),
    (
        Action::Visit,
        &[
            "read",
            "r",
            "get",
            "scan",
            "update",
            "updated",
            "u",
            "lookup",
            "find",
            "search",
            "select",
            "query",
            "q",
            "readmodifywrite",
        ],
    ),
];

impl Action {
    /// In any letter case.
    pub(crate) fn parse(word: &str) -> Option<Self> {
        WORDS
            .iter()
            .find(|(_, words)| words.iter().any(|known| word.eq_ignore_ascii_case(known)))
            .map(|&(action, _)| action)
    }

    /// Whether a word inserts a key only if it is absent.
    pub(crate) fn is_upsert(word: &str) -> bool {
        ["put", "set", "upsert"].iter().any(|known| word.eq_ignore_ascii_case(known))
    }

    /// Whether a cell is a whole word for an insert or a delete, and so can hardly mean anything else.
    pub(crate) fn is_spelled_out(word: &str) -> bool {
        ["insert", "delete"].iter().any(|known| word.eq_ignore_ascii_case(known))
    }

    /// Whether all of these cells are such words, and one at least changes the list.
    pub(crate) fn fills<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
        let actions: Option<Vec<Self>> = cells.map(Self::parse).collect();
        actions.is_some_and(|actions| actions.iter().any(|action| matches!(action, Self::Insert | Self::Delete)))
    }
}
