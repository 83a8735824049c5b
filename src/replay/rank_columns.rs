//! Whether a table has updates by rank, and in which columns.

use crate::{
    Op, Result,
    input::{Table, WholeColumn, operation::parse_op},
};

/// What a column of ranks may be called besides `rank`. A column of keys may be called so too.
const RANK_NAMES: [&str; 5] = ["position", "pos", "index", "idx", "offset"];
/// So many rows at the top must fit a guess.
const TRIED_ROWS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct RankColumns {
    pub rank: usize,
    pub len: Option<usize>,
}

pub(super) enum Verdict {
    Ranks(RankColumns),
    NoRanks,
    /// It has ranks, but nothing says what happens at them.
    NoOperations,
}

/// With what the user should hear, if it could have gone the other way.
pub(super) struct Finding {
    pub verdict: Verdict,
    pub doubt: Option<String>,
}

impl Finding {
    fn sure(verdict: Verdict) -> Self {
        Self { verdict, doubt: None }
    }
}

/// `op` is the column of operations.
pub(super) fn find(table: &mut Table, op: Option<usize>, prefill: u64) -> Result<Finding> {
    let has_key = table.has("key");
    if table.has("rank") && op.is_none() && !has_key {
        return Ok(Finding::sure(Verdict::NoOperations));
    }
    let is_named = table.has("rank") && op.is_some();
    let is_empty_json = table.is_open() && table.account.columns.is_empty();
    if is_named || is_empty_json {
        let columns = RankColumns { rank: table.column("rank")?, len: table.optional("len")? };
        let doubt = "it is replayed by `rank`, and `key` is ignored; to replay the keys, pass --key key";
        return Ok(Finding { verdict: Verdict::Ranks(columns), doubt: has_key.then(|| doubt.to_owned()) });
    }
    let Some(op) = op.filter(|_| table.usual().key.is_empty()) else { return Ok(Finding::sure(Verdict::NoRanks)) };
    if table.is_headless() {
        return Ok(try_guess(table, beside_operation(table, op), op, prefill));
    }
    let Some(name) = RANK_NAMES.into_iter().find(|name| table.has(name)) else {
        return Ok(Finding::sure(Verdict::NoRanks));
    };
    if has_key {
        let doubt = format!("it is replayed by `key`, and `{name}` is ignored; to replay ranks, call it `rank`");
        return Ok(Finding { verdict: Verdict::NoRanks, doubt: Some(doubt) });
    }
    let rank = table.column(name)?;
    let len = if table.has("len") { table.optional("len")? } else { None };
    Ok(try_guess(table, RankColumns { rank, len }, op, prefill))
}

/// With no header, ranks would follow the operation, or stand before it if it is last.
fn beside_operation(table: &Table, op: usize) -> RankColumns {
    // A cell that only some rows have, such as the length of a scan, is no `len`.
    let width = table.sampled_rows().iter().map(|row| row.len()).min().unwrap_or(0);
    RankColumns {
        rank: if op + 1 < width || op == 0 { op + 1 } else { op - 1 },
        len: (op + 2 < width).then_some(op + 2),
    }
}

fn try_guess(table: &Table, columns: RankColumns, op: usize, prefill: u64) -> Finding {
    let Some(ranks) = first_numbers(table, columns.rank) else { return Finding::sure(Verdict::NoRanks) };
    let fits = match columns.len {
        Some(len) => holds_lengths(table, len, op),
        None => ranks.first() <= Some(&prefill),
    };
    let name = table.label(columns.rank);
    if fits {
        let doubt = format!("column `{name}` is taken as ranks; if it holds keys, pass --key {name}");
        return Finding { verdict: Verdict::Ranks(columns), doubt: Some(doubt) };
    }
    let doubt = format!(
        "column `{name}` is not taken as ranks, since its first lies past the list's end; if it holds ranks, pass --prefill"
    );
    Finding { verdict: Verdict::NoRanks, doubt: columns.len.is_none().then_some(doubt) }
}

/// `None` unless all are whole numbers.
fn first_numbers(table: &Table, column: usize) -> Option<Vec<u64>> {
    let mut wholes = WholeColumn::default();
    table.sample(column).take(TRIED_ROWS).map(|cell| wholes.read(cell).ok()).collect()
}

/// A column that no header calls `len` must rise by one with each insert, and fall with each delete.
fn holds_lengths(table: &Table, column: usize, op: usize) -> bool {
    let Some(lens) = first_numbers(table, column) else { return false };
    let follows = |(pair, word): (&[u64], &str)| {
        parse_op(word).is_some_and(|op| pair[0].abs_diff(pair[1]) == 1 && (op == Op::Insert) == (pair[1] > pair[0]))
    };
    !table.is_headless() || lens.windows(2).zip(table.sample(op).skip(1)).all(follows)
}
