//! Ordered lists in a table of SQLite: `sqlite FILE`, with requests on standard input.

use std::{thread, time::Duration};

use anyhow::{Context, Result};
use oll_sql_examples::{Database, serve};
use rusqlite::{Connection, ErrorCode, params_from_iter, types::Value};

/// How long a writer waits for the others.
const PATIENCE: Duration = Duration::from_secs(60);
const PAUSE: Duration = Duration::from_millis(5);

struct Sqlite(Connection);

impl Database for Sqlite {
    /// SQLite has one write lock for all lists. This takes it before the neighbours are read.
    fn begin(&mut self, _: &[i64]) -> Result<()> {
        self.execute("BEGIN IMMEDIATE", &[], None)
    }

    fn execute(&mut self, statement: &str, numbers: &[i64], text: Option<&str>) -> Result<()> {
        let values =
            numbers.iter().map(|&number| Value::Integer(number)).chain(text.map(|text| Value::Text(text.into())));
        self.0.prepare_cached(statement)?.execute(params_from_iter(values))?;
        Ok(())
    }

    fn pairs(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<(i64, i64)>> {
        let mut query = self.0.prepare_cached(query)?;
        Ok(query.query_map(params_from_iter(numbers), |row| row.try_into())?.collect::<Result<_, _>>()?)
    }

    fn texts(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<String>> {
        let mut query = self.0.prepare_cached(query)?;
        Ok(query.query_map(params_from_iter(numbers), |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    fn has_list_column(&mut self) -> Result<bool> {
        Ok(!self.texts("SELECT name FROM pragma_table_info('items') WHERE name = 'list'", &[])?.is_empty())
    }
}

/// The switch to WAL does not wait for another connection that is making it too, but fails. So it is tried again.
fn switch_to_wal(connection: &Connection) -> rusqlite::Result<()> {
    let mut waited = Duration::ZERO;
    loop {
        match connection.execute_batch("PRAGMA journal_mode = WAL") {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) && waited < PATIENCE => {}
            outcome => return outcome,
        }
        thread::sleep(PAUSE);
        waited += PAUSE;
    }
}

fn main() -> Result<()> {
    let connection = Connection::open(std::env::args_os().nth(1).context("usage: sqlite FILE < REQUESTS")?)?;
    connection.busy_timeout(PATIENCE)?;
    switch_to_wal(&connection)?;
    // At NORMAL, a power cut can lose a commit that was already answered.
    connection.execute_batch("PRAGMA synchronous = FULL")?;
    serve(&mut Sqlite(connection))
}
