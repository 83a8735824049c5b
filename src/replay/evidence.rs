//! Signs that a table of keys is not what it is read as. They show only once all of it has been read.

use super::{
    column::Held,
    operations::{self, is_named_so},
    roles::Roles,
    words::Words,
};
use crate::{
    Result,
    input::{Account, Table, operation::Action, same_name},
};

const DELETION_FLAGS: [&str; 6] = ["deleted", "is_deleted", "isdeleted", "_deleted", "removed", "tombstone"];
const SET_FLAGS: [&str; 5] = ["1", "true", "t", "yes", "y"];
/// Each column whose words are kept takes a byte per row.
const MOST_WORD_COLUMNS: usize = 8;
/// Under so many rows, a first row counts the others too often by chance.
const LEAST_COUNTED_ROWS: u64 = 4;

/// What the name or the first cells of an unused column suggest.
#[derive(Clone, Copy)]
enum Looks {
    Operations,
    Upserts,
    DeletionFlag,
    Count,
}

enum Sign {
    /// With the rows in which that would matter.
    Looks(Looks, u64),
    Words(Words),
}

pub(super) struct Evidence {
    /// The columns that are not replayed, but perhaps should be.
    watched: Vec<(usize, Sign)>,
    /// The first row's number and cells, if it may be a line of counts.
    counts: Option<(u64, Vec<u64>)>,
}

impl Looks {
    /// `is_chosen` if the user has said which column, if any, holds the operations.
    fn of(table: &Table, column: usize, is_chosen: bool) -> Option<Self> {
        let name = table.label(column);
        let leads_a_log = table.is_headless() && column == 0;
        if same_name(&name, "count") {
            Some(Self::Count)
        } else if is_chosen {
            None
        } else if DELETION_FLAGS.iter().any(|flag| same_name(&name, flag)) {
            Some(Self::DeletionFlag)
        } else if leads_a_log && table.sample(column).any(Action::is_upsert) {
            Some(Self::Upserts)
        } else {
            let deletes = table.sample(column).any(|cell| cell.eq_ignore_ascii_case("delete"));
            (is_named_so(&name) || deletes).then_some(Self::Operations)
        }
    }

    fn matters_in(self, cell: &str) -> bool {
        match self {
            Self::Operations => cell.len() > 1 && Action::parse(cell) == Some(Action::Delete),
            Self::Upserts => Action::is_upsert(cell),
            Self::DeletionFlag => SET_FLAGS.iter().any(|word| cell.eq_ignore_ascii_case(word)),
            Self::Count => !matches!(cell, "" | "1"),
        }
    }

    fn warning(self, name: &str, rows: u64) -> String {
        let reason = match self {
            Self::Operations => format!("say delete; if it says what happens to the key, pass --op {name}"),
            Self::Upserts => format!("say put or set; to replay the keys as a set, pass --op {name} --unique"),
            Self::DeletionFlag => {
                format!("have it set; if they remove their keys, pass --op {name} with --insert and --delete")
            }
            Self::Count => "have another count than 1; it is read only beside a column `op`".to_owned(),
        };
        format!("column `{name}` is ignored, though {rows} rows {reason}")
    }
}

impl Evidence {
    /// `is_chosen` if the user has said which column, if any, holds the operations.
    pub(super) fn new(table: &mut Table, keys: &[usize], roles: &Roles, is_chosen: bool) -> Result<Self> {
        if table.is_open() {
            operations::NAMES[..2].iter().try_for_each(|name| table.optional(name).map(drop))?;
        }
        let used = [roles.count, roles.operations.as_ref().map(|operations| operations.column), roles.order];
        let unused = (0..table.width()).filter(|column| !keys.contains(column) && !used.contains(&Some(*column)));
        let by_looks = |column| Some((column, Sign::Looks(Looks::of(table, column, is_chosen)?, 0)));
        let mut watched: Vec<(usize, Sign)> = unused.filter_map(by_looks).collect();

        let has_operations = roles.operations.as_ref().is_some_and(|operations| operations.is_seen(table));
        if !is_chosen && !has_operations {
            let by_words = |column| Some((column, Sign::Words(Words::watching(table, column, keys)?)));
            watched.extend((0..table.width()).filter_map(by_words).take(MOST_WORD_COLUMNS));
        }
        for (column, sign) in &watched {
            match sign {
                Sign::Looks(..) => _ = table.want(*column),
                Sign::Words(_) => table.watch(*column),
            }
        }
        Ok(Self { watched, counts: None })
    }

    /// The columns whose cells are needed at the end.
    pub(super) fn needed_columns(&self) -> impl Iterator<Item = &usize> {
        self.watched.iter().flat_map(|(_, sign)| if let Sign::Words(words) = sign { &words.keys[..] } else { &[] })
    }

    pub(super) fn look(&mut self, table: &Table) {
        if table.account.rows == 1 && table.is_headless() {
            let cells = (0..table.width()).map(|column| table.cell(column)).filter(|cell| !cell.is_empty());
            self.counts =
                cells.map(|cell| cell.parse().ok()).collect::<Option<_>>().map(|counts| (table.number(), counts));
        }
        self.watched.retain_mut(|(column, sign)| match sign {
            Sign::Looks(looks, rows) => {
                *rows += u64::from(looks.matters_in(table.cell(*column)));
                true
            }
            Sign::Words(words) => words.add(table.cell(*column)),
        });
    }

    /// `held` has an entry for each row that was looked at, after those of any base.
    pub(super) fn report(self, table: &mut Table, held: &Held, is_skip_given: bool) {
        for (column, sign) in &self.watched {
            let warning = match sign {
                Sign::Looks(looks, rows) => (*rows > 0).then(|| looks.warning(&table.label(*column), *rows)),
                Sign::Words(words) => words.warning(table, *column, held),
            };
            table.account.warnings.extend(warning);
        }
        if let Some((row, counts)) = self.counts.filter(|_| !is_skip_given) {
            warn_of_counts(row, &counts, &mut table.account);
        }
    }
}

fn warn_of_counts(row: u64, counts: &[u64], account: &mut Account) {
    // A size that the file declares has already counted that row among the others.
    if account.declared.as_ref().is_some_and(|declared| declared.counts.contains(&account.rows)) {
        return;
    }
    let others = account.rows - 1;
    if others >= LEAST_COUNTED_ROWS && counts.contains(&others) {
        account.warn(format_args!(
            "row {row} is replayed, but has the number of rows below it, {others}; if it counts them, pass --skip {row}, and if not, --skip {}",
            row - 1
        ));
    }
}
