//! Columns that are not replayed, but look as if they should be.

use super::{
    operations::{self, is_named_so},
    roles::Roles,
};
use crate::{
    Result,
    input::{Table, operation::Action, same_name},
};

const DELETION_FLAGS: [&str; 6] = ["deleted", "is_deleted", "isdeleted", "_deleted", "removed", "tombstone"];

#[derive(Clone, Copy)]
enum Kind {
    Operations,
    Upserts,
    Flag,
    Count,
}

/// Counts, for each such column, the rows in which it would matter.
pub(super) struct IgnoredColumns(Vec<Watched>);

struct Watched {
    column: usize,
    kind: Kind,
    rows: u64,
}

impl IgnoredColumns {
    /// `is_chosen` if the user has said which column, if any, holds the operations.
    pub(super) fn new(table: &mut Table, keys: &[usize], roles: &Roles, is_chosen: bool) -> Result<Self> {
        if table.is_open() {
            operations::NAMES[..2].iter().try_for_each(|name| table.optional(name).map(drop))?;
        }
        let used = [roles.count, roles.operations.as_ref().map(|operations| operations.column), roles.order];
        let kind = |column: usize| match table.label(column) {
            name if same_name(&name, "count") => Some(Kind::Count),
            _ if is_chosen => None,
            name if DELETION_FLAGS.iter().any(|flag| same_name(&name, flag)) => Some(Kind::Flag),
            _ if table.is_headless() && column == 0 && table.sample(column).any(Action::is_upsert) => {
                Some(Kind::Upserts)
            }
            name => {
                let deletes = table.sample(column).any(|cell| cell.eq_ignore_ascii_case("delete"));
                (is_named_so(&name) || deletes).then_some(Kind::Operations)
            }
        };
        let unused = (0..table.width()).filter(|column| !keys.contains(column) && !used.contains(&Some(*column)));
        let watched: Vec<_> =
            unused.filter_map(|column| Some(Watched { column, kind: kind(column)?, rows: 0 })).collect();
        for &Watched { column, .. } in watched.iter() {
            table.want(column);
        }
        Ok(Self(watched))
    }

    pub(super) fn look(&mut self, table: &Table) {
        for Watched { column, kind, rows } in &mut self.0 {
            let cell = table.cell(*column);
            *rows += u64::from(match kind {
                Kind::Operations => cell.len() > 1 && Action::parse(cell) == Some(Action::Delete),
                Kind::Upserts => Action::is_upsert(cell),
                Kind::Flag => ["1", "true", "t", "yes", "y"].iter().any(|word| cell.eq_ignore_ascii_case(word)),
                Kind::Count => !matches!(cell, "" | "1"),
            });
        }
    }

    pub(super) fn report(self, table: &mut Table) {
        for Watched { column, kind, rows } in self.0.into_iter().filter(|watched| watched.rows > 0) {
            let name = table.label(column);
            let reason = match kind {
                Kind::Operations => format!("say delete; if it says what happens to the key, pass --op {name}"),
                Kind::Upserts => format!("say put or set; to replay the keys as a set, pass --op {name} --unique"),
                Kind::Flag => {
                    format!("have it set; if they remove their keys, pass --op {name} with --insert and --delete")
                }
                Kind::Count => "have another count than 1; it is read only beside a column `op`".to_owned(),
            };
            table.account.warn(format_args!("column `{name}` is ignored, though {rows} rows {reason}"));
        }
    }
}
