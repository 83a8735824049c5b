//! A new database, and the example that writes to it.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
};

use postgres::{Client, NoTls};

const ROWS: &str = "SELECT id, position, text FROM items ORDER BY list, position";

pub struct Database {
    program: &'static str,
    address: String,
    /// Of an SQLite file.
    folder: Option<tempfile::TempDir>,
}

impl Database {
    pub fn sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let address = folder.path().join("list.db").display().to_string();
        Self { program: env!("CARGO_BIN_EXE_sqlite"), address, folder: Some(folder) }
    }

    /// On the server that `OLL_POSTGRES` names, as scripts/with-postgres.sh sets it.
    pub fn postgresql(name: &str) -> Self {
        let server = std::env::var("OLL_POSTGRES").expect("run this under scripts/with-postgres.sh");
        Client::connect(&server, NoTls).unwrap().batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        Self { program: env!("CARGO_BIN_EXE_postgresql"), address: format!("{server} dbname={name}"), folder: None }
    }

    /// Sends requests to a new process, and returns its answers. After `kill_after` of them it gets SIGKILL, while it works on.
    pub fn send(&self, requests: &[String], kill_after: Option<usize>) -> Vec<String> {
        let mut command = Command::new(self.program);
        let mut child = command.arg(&self.address).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let mut answers = Vec::new();
        std::thread::scope(|scope| {
            // The pipe stays open until the end if a kill is to come, so that the process is still there for it.
            let feeder = scope.spawn(move || {
                _ = requests.iter().try_for_each(|request| writeln!(input, "{request}"));
                kill_after.map(|_| input)
            });
            for answer in output.lines() {
                answers.push(answer.unwrap());
                if Some(answers.len()) == kill_after {
                    child.kill().unwrap();
                }
            }
            feeder.join().unwrap();
        });
        assert_eq!(child.wait().unwrap().code(), kill_after.is_none().then_some(0));
        answers
    }

    pub fn execute(&self, statements: &str) {
        if self.folder.is_some() {
            rusqlite::Connection::open(&self.address).unwrap().execute_batch(statements).unwrap();
        } else {
            Client::connect(&self.address, NoTls).unwrap().batch_execute(statements).unwrap();
        }
    }

    /// How the database would carry out a query.
    pub fn plan(&self, query: &str) -> String {
        if self.folder.is_some() {
            let connection = rusqlite::Connection::open(&self.address).unwrap();
            let mut plan = connection.prepare(&format!("EXPLAIN QUERY PLAN {query}")).unwrap();
            plan.query_map([], |row| row.get::<_, String>(3)).unwrap().map(|line| line.unwrap() + "\n").collect()
        } else {
            let rows =
                Client::connect(&self.address, NoTls).unwrap().query(&format!("EXPLAIN ANALYZE {query}"), &[]).unwrap();
            rows.iter().map(|row| row.get::<_, String>(0) + "\n").collect()
        }
    }

    /// The texts of a list after these requests.
    pub fn list_after(&self, requests: &[&str], list: i64) -> Vec<String> {
        let listing = format!(r#"{{"op": "list", "list": {list}}}"#);
        let requests: Vec<String> = requests.iter().map(|&request| request.to_owned()).chain([listing]).collect();
        serde_json::from_str(self.send(&requests, None).last().unwrap()).unwrap()
    }

    /// Read with none of the example's code.
    pub fn rows(&self) -> Vec<(i64, i64, String)> {
        if self.folder.is_some() {
            let connection = rusqlite::Connection::open(&self.address).unwrap();
            let mut query = connection.prepare(ROWS).unwrap();
            query.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect()
        } else {
            let rows = Client::connect(&self.address, NoTls).unwrap().query(ROWS, &[]).unwrap();
            rows.iter().map(|row| (row.get(0), row.get(1), row.get(2))).collect()
        }
    }

    pub fn text(&self) -> String {
        self.rows().into_iter().map(|(_, _, text)| text).collect()
    }
}
