//! The column that says what each row does.

use super::ReadOptions;
use crate::{
    Error, Result,
    input::{Table, operation::Action, quoted, same_name},
    message::bad_input,
};

/// A column of one of these names holds operations if most of its first cells are.
pub(super) const NAMES: [&str; 5] = ["action", "operation", "op_type", "optype", "operation_type"];
/// These are as often the names of something else.
const VAGUE_NAMES: [&str; 9] =
    ["type", "event", "event_type", "kind", "change", "change_type", "cmd", "command", "method"];

pub(super) fn is_named_so(name: &str) -> bool {
    NAMES.iter().chain(&VAGUE_NAMES).chain(&["op"]).any(|known| same_name(name, known))
}

#[derive(Clone)]
pub(super) struct Operations {
    pub column: usize,
    /// If not, it may be a column such as C and D for credit and debit. The whole file then decides.
    pub is_sure: bool,
    /// Whether `r` is for remove, as it is beside `a` for add. Otherwise it is for read.
    r_removes: bool,
    /// Whether `put` inserts.
    is_unique: bool,
    /// If either has words, rows with any other are skipped. With none to insert, the usual ones do.
    pub insert: Vec<String>,
    pub delete: Vec<String>,
}

fn words(lists: &[impl AsRef<str>]) -> Vec<String> {
    lists.iter().flat_map(|list| list.as_ref().split(',')).map(|word| word.trim().to_owned()).collect()
}

/// Numbers go by value, since `+1` and `1.0` are how other programs write 1.
fn same_word(one: &str, other: &str) -> bool {
    let number = |word: &str| word.parse::<f64>().ok();
    one.eq_ignore_ascii_case(other) || number(one).is_some_and(|one| Some(one) == number(other))
}

impl Operations {
    /// The words are the user's, or else the format's.
    pub(super) fn at(table: &mut Table, column: usize, is_sure: bool, options: &ReadOptions) -> Result<Self> {
        let has = |word: &str| table.sample(column).any(|cell| cell.eq_ignore_ascii_case(word));
        let r_removes = has("a") && !has("d");
        let is_given = !options.insert.is_empty() || !options.delete.is_empty();
        let [insert, delete] = match table.usual().operations.filter(|usual| usual.column == column) {
            Some(usual) if options.insert.is_empty() => {
                [words(usual.insert), if is_given { words(&options.delete) } else { words(usual.delete) }]
            }
            _ => [words(&options.insert), words(&options.delete)],
        };
        if let Some(word) = insert.iter().find(|word| delete.iter().any(|other| same_word(word, other))) {
            return Err(bad_input!("{} cannot both insert and delete", quoted(word)));
        }
        Ok(Self {
            column: table.want(column),
            is_sure: is_sure || is_given,
            r_removes,
            is_unique: options.unique,
            insert,
            delete,
        })
    }

    pub(super) fn has_own_words(&self) -> bool {
        !self.insert.is_empty() || !self.delete.is_empty()
    }

    /// Looks among the columns that are not keys.
    pub(super) fn find(table: &mut Table, keys: &[usize], options: &ReadOptions) -> Result<Option<Self>> {
        if let Some(usual) = table.usual().operations.filter(|usual| !keys.contains(&usual.column)) {
            return Self::at(table, usual.column, true, options).map(Some);
        }
        let own = [words(&options.insert), words(&options.delete)].concat();
        let is_insert = |cell: &str| {
            options.unique && Action::is_upsert(cell)
                || own
                    .iter()
                    .any(|word| !word.starts_with(|first: char| !first.is_alphabetic()) && same_word(word, cell))
        };
        let sample = |column| table.sample(column).map(|cell| if is_insert(cell) { "insert" } else { cell });
        let columns = || (0..table.width()).filter(|column| !keys.contains(column));
        let is_called = |column, names: &[&str]| names.iter().any(|name| same_name(&table.label(column), name));
        let is_full = |column| Action::fills(sample(column));
        let is_mostly = |column| {
            let words = sample(column).filter(|cell| Action::parse(cell).is_some());
            2 * words.clone().count() > table.sample(column).count() && Action::fills(words)
        };
        let is_spelled_out = |column| match table.is_headless() {
            true if column == 0
                && table.width() > 2
                && table.sample(0).all(|cell| cell.len() > 3 && Action::parse(cell).is_some()) =>
            {
                true
            }
            true if sample(column).next().is_some_and(Action::is_spelled_out) => true,
            _ => is_full(column) && sample(column).any(Action::is_spelled_out),
        };
        let is_placed = |column| if table.is_headless() { column < 2 } else { is_named_so(&table.label(column)) };
        let sure = columns().find(|&column| is_called(column, &NAMES) && is_mostly(column));
        let sure = sure.or_else(|| columns().find(|&column| table.width() > 1 && is_spelled_out(column)));
        let guess = columns().find(|&column| table.width() > 1 && is_placed(column) && is_full(column));
        // In JSON, `op` may first come in a later row.
        let named = if table.has("op") || sure.or(guess).is_none() { table.optional("op")? } else { None };
        let sure = named.filter(|column| !keys.contains(column)).or(sure);
        if sure.or(guess).is_none() && !own.is_empty() {
            return Err(bad_input!("--insert and --delete give the words of a column; name it with --op"));
        }
        sure.or(guess).map(|column| Self::at(table, column, sure.is_some(), options)).transpose()
    }

    /// Whether the first rows have the column.
    pub(super) fn is_seen(&self, table: &Table) -> bool {
        self.column < table.account.columns.len() || !table.is_open()
    }

    /// What the current row does, if its word is known. JSON has no columns to speak of, so there an insert may go unsaid.
    pub(super) fn parse(&self, table: &Table) -> Option<Action> {
        let word = table.cell(self.column).trim();
        if word.is_empty() && table.is_open() && self.insert.is_empty() {
            Some(Action::Insert)
        } else {
            self.action(word)
        }
    }

    pub(super) fn action(&self, word: &str) -> Option<Action> {
        let is_in = |words: &[String]| words.iter().any(|known| same_word(known, word));
        match word {
            _ if is_in(&self.delete) => Some(Action::Delete),
            _ if !self.insert.is_empty() => is_in(&self.insert).then_some(Action::Insert),
            _ if self.is_unique && Action::is_upsert(word) => Some(Action::Insert),
            _ if !self.delete.is_empty() => Action::parse(word).filter(|&action| action == Action::Insert),
            "r" | "R" if self.r_removes => Some(Action::Delete),
            word => Action::parse(word),
        }
    }

    /// The error for a row that [`Self::parse`] cannot read.
    pub(super) fn fault(&self, table: &Table, advice: &str) -> Error {
        let name = table.label(self.column);
        match table.cell(self.column).trim() {
            "" => table.fault(format_args!(
                "`{name}` is empty, but must be insert or delete (a trace made with --every cannot be replayed)"
            )),
            word => table.fault(format_args!(
                "`{name}` must be insert or delete, or else move, read or update, but is {}{advice}; {}",
                quoted(word),
                if Action::is_upsert(word) {
                    "if it inserts a key that is absent, pass --unique"
                } else {
                    "for other words, pass --insert and --delete"
                }
            )),
        }
    }
}
