//! What the two examples share: their requests, which come as one line of JSON each, and their SQL.

mod changes;
mod place;

use std::io::{self, Write};

use anyhow::{Context, Result};
pub use place::Side;

/// A row's label. One with none comes first, in the lists' readers and in [`oll_core::Neighbours`] alike.
const LABEL: &str = "COALESCE(position, -9223372036854775807)";

/// A client names its new rows, so it can send its last request again after a crash. Nothing is then done twice.
#[derive(serde::Deserialize)]
struct Request {
    #[serde(default = "first_list")]
    list: i64,
    #[serde(flatten)]
    action: Action,
}

fn first_list() -> i64 {
    1
}

#[derive(serde::Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
enum Action {
    /// `{"op": "insert", "after": 7, "rows": [[8, "milk"], [9, "eggs"]]}`. Without `after` they go to the front.
    Insert { after: Option<i64>, rows: Vec<(i64, String)> },
    /// `{"op": "move", "id": 9, "after": 7}`, or `{"op": "move", "ids": [8, 9], "from": 1, "list": 2}`.
    Move {
        id: Option<i64>,
        #[serde(default)]
        ids: Vec<i64>,
        from: Option<i64>,
        after: Option<i64>,
    },
    /// `{"op": "delete", "ids": [8]}`.
    Delete { ids: Vec<i64> },
    /// `{"op": "respread"}`.
    Respread,
    /// `{"op": "list"}`.
    List,
}

/// A connection. Statements have the parameters `$1`, `$2`, …: first the numbers, and then any text.
pub trait Database {
    /// Starts a transaction that holds these lists' locks, taken in the order given.
    fn begin(&mut self, lists: &[i64]) -> Result<()>;
    fn execute(&mut self, statement: &str, numbers: &[i64], text: Option<&str>) -> Result<()>;
    /// The rows of a query for two numbers.
    fn pairs(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<(i64, i64)>>;
    fn texts(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<String>>;
    fn has_list_column(&mut self) -> Result<bool>;
    /// Makes `position` able to hold any label.
    fn widen_position(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Does some work in a transaction. Every writer takes its locks in rising order, so no two wait for each other.
fn locked<D: Database, T>(database: &mut D, lists: &[i64], work: impl FnOnce(&mut D) -> Result<T>) -> Result<T> {
    let mut lists = lists.to_vec();
    lists.sort_unstable();
    database.begin(&lists)?;
    let outcome = work(database);
    database.execute(if outcome.is_ok() { "COMMIT" } else { "ROLLBACK" }, &[], None)?;
    outcome
}

/// Makes the table, or adopts one that is there: its `position` may hold duplicates and NULLs.
fn set_up(database: &mut impl Database) -> Result<()> {
    let table = "CREATE TABLE IF NOT EXISTS items (id bigint PRIMARY KEY, position bigint, text text NOT NULL, \
                 list bigint NOT NULL DEFAULT 1, UNIQUE (list, position))";
    database.execute(table, &[], None)?;
    database.widen_position()?;
    if !database.has_list_column()? {
        database.execute("ALTER TABLE items ADD COLUMN list bigint NOT NULL DEFAULT 1", &[], None)?;
    }
    database.execute(&format!("CREATE INDEX IF NOT EXISTS items_in_order ON items (list, ({LABEL}), id)"), &[], None)
}

/// Carries out each line of standard input. Once it is committed, prints the texts that it lists, or `"ok"`.
pub fn serve(database: &mut impl Database) -> Result<()> {
    // A lock that no list has, so that making the index waits for no writer that waits for it.
    locked(database, &[i64::MIN], set_up)?;
    for (number, line) in (1..).zip(io::stdin().lines()) {
        let request = serde_json::from_str(&line?).map_err(Into::into);
        let outcome = request.and_then(|request| changes::carry_out(database, &request));
        let answer = outcome.with_context(|| format!("line {number}"))?.map_or("ok".into(), serde_json::Value::from);
        writeln!(io::stdout(), "{answer}")?;
    }
    Ok(())
}
