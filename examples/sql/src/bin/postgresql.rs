//! Ordered lists in a table of PostgreSQL: `postgresql CONNECTION`, with requests on standard input.

use anyhow::{Context, Result};
use oll_sql_examples::{Database, serve};
use postgres::{
    Client, NoTls, Row,
    types::{ToSql, Type},
};

struct Postgres(Client);

impl Postgres {
    fn query(&mut self, query: &str, numbers: &[i64], text: Option<&str>) -> Result<Vec<Row>> {
        let numbers = numbers.iter().map(|number| (number as &(dyn ToSql + Sync), Type::INT8));
        let values: Vec<_> = numbers.chain(text.iter().map(|text| (text as _, Type::TEXT))).collect();
        Ok(self.0.query_typed(query, &values)?)
    }
}

/// An old table's ids may be `serial`, which has 32 bits.
fn number(row: &Row, column: usize) -> Result<i64> {
    let narrow =
        || row.try_get::<_, i32>(column).map(i64::from).or_else(|_| row.try_get::<_, i16>(column).map(i64::from));
    Ok(row.try_get(column).or_else(|_| narrow())?)
}

impl Database for Postgres {
    fn begin(&mut self, lists: &[i64]) -> Result<()> {
        // At a stricter level the snapshot would be taken before the wait, and miss what the last holder wrote.
        self.execute("BEGIN ISOLATION LEVEL READ COMMITTED", &[], None)?;
        lists.iter().try_for_each(|&list| self.execute("SELECT pg_advisory_xact_lock($1)", &[list], None))
    }

    fn execute(&mut self, statement: &str, numbers: &[i64], text: Option<&str>) -> Result<()> {
        self.query(statement, numbers, text).map(drop)
    }

    fn pairs(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<(i64, i64)>> {
        self.query(query, numbers, None)?.iter().map(|row| Ok((number(row, 0)?, number(row, 1)?))).collect()
    }

    fn texts(&mut self, query: &str, numbers: &[i64]) -> Result<Vec<String>> {
        self.query(query, numbers, None)?.iter().map(|row| Ok(row.try_get(0)?)).collect()
    }

    fn widen_position(&mut self) -> Result<()> {
        let query = "SELECT atttypid::regtype::text FROM pg_attribute WHERE attrelid = 'items'::regclass AND attname = 'position'";
        match self.texts(query, &[])?.pop().context("`items` has no column `position`")?.as_str() {
            "bigint" => Ok(()),
            "integer" | "smallint" => self.execute("ALTER TABLE items ALTER COLUMN position TYPE bigint", &[], None),
            other => anyhow::bail!("`position` has the type {other}; run convert.sql first"),
        }
    }

    fn has_list_column(&mut self) -> Result<bool> {
        let query = "SELECT attname::text FROM pg_attribute WHERE attrelid = 'items'::regclass AND attname = 'list'";
        Ok(!self.texts(query, &[])?.is_empty())
    }
}

fn main() -> Result<()> {
    let connection = std::env::args().nth(1).context("usage: postgresql CONNECTION < REQUESTS")?;
    serve(&mut Postgres(Client::connect(&connection, NoTls)?))
}
