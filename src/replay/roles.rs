//! Which column of a table is what.

use super::{
    operations::{self, Operations},
    options::{KeyType, ReadOptions, Trait},
    rank_columns::{self, RankColumns, Verdict},
};
use crate::{
    Result,
    input::{CellType, Hints, Source, Table, WholeColumn, operation::Action, same_name},
    message::bad_input,
};

/// The two ends of an edge.
const PAIRS: [[&str; 2]; 6] = [
    ["src", "dst"],
    ["source", "target"],
    ["source", "destination"],
    ["from", "to"],
    ["FromNodeId", "ToNodeId"],
    ["u", "v"],
];

/// The header of the log that `--moves` writes.
const MOVE_LOG: [&str; 3] = ["step", "key", "slot"];

/// What the rows are about.
pub(super) enum Subject {
    Keys(Vec<usize>),
    Ranks(RankColumns),
    /// With what to pass.
    Unknown(String),
}

pub(super) struct Roles {
    pub subject: Subject,
    pub operations: Option<Operations>,
    /// How many times a row counts.
    pub count: Option<usize>,
    /// Where a move goes.
    pub to: Option<usize>,
    /// The columns that have the key of a delete. Empty if those are the key's own.
    pub delete_keys: Vec<usize>,
    /// The column to replay by.
    pub order: Option<usize>,
    /// The key if the column that looks like operations turns out to be a part of it.
    pub keys_without_operations: Option<Vec<usize>>,
}

fn parts(key: &str) -> impl Iterator<Item = &str> + Clone {
    key.split(',').map(str::trim)
}

/// Opens a table, with the columns that are asked for as hints to its dialect.
pub(super) fn open_table(source: Source, options: &ReadOptions) -> Result<Table> {
    let asked = options.key.iter().flat_map(|key| parts(key).chain([key.as_str()]));
    let column = asked.clone().map(|part| part.trim().parse().ok()).max().flatten();
    let mut names: Vec<&str> = asked.filter(|name| parts(name).any(|part| part.parse::<usize>().is_err())).collect();
    let column = column.filter(|_| names.is_empty());
    if names.is_empty() {
        names = [&["op"][..], if column.is_none() { &["key", "rank"] } else { &[] }, &operations::NAMES[..2]].concat();
    }
    let hints = Hints {
        names: &names,
        column,
        delimiter: options.delimiter,
        header: options.header,
        skip: options.skip.map(|lines| lines.0),
        wants_text: options.key_type.contains(&KeyType::Text),
    };
    Table::new(source, &hints)
}

/// The column of this name, or else of this number from 1.
fn column(table: &mut Table, asked: &str) -> Result<usize> {
    let width = table.width();
    match asked.trim().parse::<usize>() {
        Ok(number) if !table.has(asked) && !table.is_open() => match (1..=width).contains(&number) {
            true => Ok(table.want(number - 1)),
            false => Err(bad_input!("there is no column {number}; its columns are numbered from 1 to {width}")),
        },
        // In JSON any later row can bring it. Whether one did shows at the end.
        _ if table.is_open() => table.optional(asked)?.map_or_else(|| table.column(asked), Ok),
        _ => table.column(asked),
    }
}

/// Each text is one name, or several with commas between.
fn columns(table: &mut Table, asked: &[String]) -> Result<Vec<usize>> {
    let mut columns = Vec::new();
    for text in asked {
        let names: Vec<&str> = if table.has(text) { vec![text] } else { parts(text).collect() };
        for name in names {
            let column = column(table, name)?;
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
    }
    Ok(columns)
}

pub(super) fn assign(table: &mut Table, options: &ReadOptions, prefill: u64) -> Result<Roles> {
    if options.key.is_empty() && table.names().len() == MOVE_LOG.len() && MOVE_LOG.iter().all(|name| table.has(name)) {
        return Err(bad_input!(
            "it is a log of moves, as --moves writes it, and has no updates; replay the run's trace, or what `oll export` writes"
        ));
    }
    let keys = columns(table, &options.key)?;
    let delete_keys = columns(table, &options.delete_key)?;
    let mut operations = match options.op.as_deref() {
        Some("none") => None,
        Some(name) => {
            let column = column(table, name)?;
            Some(Operations::at(table, column, true, options)?)
        }
        None => Operations::find(table, &keys, options)?,
    };
    // Whoever says where a delete has its key means the column to be operations.
    operations.iter_mut().for_each(|operations| operations.is_sure |= !delete_keys.is_empty());
    let seen = operations.as_ref().filter(|operations| operations.is_seen(table)).map(|operations| operations.column);
    let wants_keys = options.given().any(|flag| flag.has(Trait::ImpliesKeys));
    let is_sure = operations.as_ref().is_some_and(|operations| operations.is_sure);
    // Between letters that stand for vertices, a, c and d are no operations.
    let is_letters = |column| table.sample(column).all(|cell| cell.len() == 1 && cell.starts_with(char::is_alphabetic));
    let may_be_edges = keys.is_empty() && seen.is_some() && !is_sure && table.is_headless() && (0..2).all(is_letters);
    let keys_without_operations = may_be_edges.then(|| vec![table.want(0), table.want(1)]);
    let order = options.order_column().map(|name| column(table, name)).transpose()?;
    let mut verdict = Verdict::NoRanks;
    if !wants_keys {
        let finding = rank_columns::find(table, seen, prefill)?;
        table.account.warnings.extend(finding.doubt);
        verdict = finding.verdict;
    }
    let subject = match verdict {
        Verdict::Ranks(columns) => Subject::Ranks(columns),
        Verdict::NoOperations => Subject::Unknown(
            "it has a `rank` column but no `op` column; add one, or pass --key rank to replay those numbers as keys"
                .to_owned(),
        ),
        Verdict::NoRanks if keys.is_empty() => {
            usual_keys(table, operations.as_ref().filter(|_| seen.is_some()), order)?
        }
        Verdict::NoRanks => Subject::Keys(keys),
    };

    let taken = if let Subject::Keys(keys) = &subject { keys.clone() } else { Vec::new() };
    if !delete_keys.is_empty() && !taken.is_empty() && delete_keys.len() != taken.len() {
        return Err(bad_input!("--delete-key has {} columns, but the key has {}", delete_keys.len(), taken.len()));
    }
    let mut optional = |name| Result::<_>::Ok(table.optional(name)?.filter(|column| !taken.contains(column)));
    // Beside keys, a `count` is often just a figure of the row.
    let counts = seen.is_some() && (taken.is_empty() || is_sure);
    let count = if counts { optional("count")? } else { None };
    let to = if seen.is_some() { optional("to")? } else { None };
    table.account.count_column = count
        .filter(|_| table.account.columns.iter().any(|name| same_name(name, "count")))
        .map(|count| table.label(count));
    table.account.op_column = seen.map(|column| table.label(column));
    table.account.key_columns = taken.iter().map(|&column| table.label(column)).collect();
    Ok(Roles { subject, operations, count, to, delete_keys, order, keys_without_operations })
}

fn usual_keys(table: &mut Table, operations: Option<&Operations>, order: Option<usize>) -> Result<Subject> {
    let op = operations.map(|operations| operations.column);
    // Such as the length of a scan: a cell that no row has which changes the list.
    let changes = |row: &&csv::StringRecord| {
        let action = operations.and_then(|operations| operations.action(row.get(operations.column)?));
        matches!(action, Some(Action::Insert | Action::Delete))
    };
    let widest_change =
        table.sampled_rows().iter().filter(changes).map(|row| row.len()).max().filter(|_| table.is_headless());
    let width = if table.is_open() { table.account.columns.len() } else { table.width() };
    let is_aside = |column: usize| {
        let name = table.names().get(column);
        let is_operation = Some(column) == op;
        // The only column may be both the key and the order.
        let only_orders = Some(column) == order && width > 1 + usize::from(op.is_some());
        let is_in_no_change = widest_change.is_some_and(|width| column >= width);
        let is_unreadable = table.cell_type(column) == Some(CellType::Unreadable);
        // pandas and R write their index under an empty name.
        let is_index = width > 1 && name.is_some_and(String::is_empty);
        let counts_updates = op.is_some() && name.is_some_and(|name| same_name(name, "count"));
        is_operation || only_orders || is_in_no_change || is_unreadable || is_index || counts_updates
    };
    let others: Vec<usize> = (0..width).filter(|&column| !is_aside(column)).collect();
    let pair = PAIRS.into_iter().find(|pair| pair.iter().all(|name| table.has(name)));
    let keys = match pair {
        _ if table.has("key") => vec![table.column("key")?],
        // An edge is the first two cells beside the operation.
        _ if table.usual().key.iter().any(|&column| Some(column) == op) => {
            (0..width).filter(|&column| Some(column) != op).take(table.usual().key.len()).collect()
        }
        _ if !table.usual().key.is_empty() => table.usual().key.clone(),
        Some(pair) => pair.iter().map(|name| table.column(name)).collect::<Result<_>>()?,
        None if others.len() == 1 || others.len() == 2 && op.is_some() && table.is_headless() => others,
        None if table.is_headless() => {
            let advice = "pass --key with a column's number, or --delimiter none if each line is one key";
            return Ok(Subject::Unknown(format!("it has {width} columns and no header; {advice}")));
        }
        None => {
            let names: Vec<String> = others.iter().take(30).map(|&column| table.label(column)).collect();
            return Ok(Subject::Unknown(format!(
                "no column is called `key`; pass --key with one of: {}",
                names.join(", ")
            )));
        }
    };
    Ok(Subject::Keys(keys.into_iter().map(|column| table.want(column)).collect()))
}

impl Roles {
    /// How many times the current row counts.
    pub(super) fn count(&self, table: &Table, counts: &mut WholeColumn) -> Result<u64> {
        let cell = self.count.map(|column| table.cell(column)).filter(|cell| !cell.is_empty());
        cell.map_or(Ok(1), |cell| counts.read(cell).map_err(|cause| table.fault(format_args!("count: {cause}"))))
    }

    /// Where the current row's move goes.
    pub(super) fn destination<'t>(&self, table: &'t Table) -> Result<&'t str> {
        let cell = self.to.map(|column| table.cell(column)).filter(|cell| !cell.is_empty());
        cell.ok_or_else(|| table.fault("a move needs its new rank or key in a column `to`"))
    }
}
