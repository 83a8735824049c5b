//! The examples, run against real databases. The ignored tests need a server, or the real inputs.

#[path = "../../../../tests/support/data.rs"]
mod data;
mod database;
mod script;

use database::Database;
use oll_sql_examples::Side;
use script::Script;

/// Kills the writer nine times. Each new one starts at the first request that had no answer.
fn survives_kills(database: &Database, script: &Script) {
    let mut done = 0;
    for _ in 0..9 {
        let rest = &script.requests[done..];
        done += database.send(rest, Some(rest.len().div_ceil(12))).len();
    }
    database.send(&script.requests[done..], None);
    assert_eq!(database.text(), script.text());
}

fn keeps_an_invented_text(database: &Database) {
    let script = Script::invented(0, 3000);
    database.send(&script.requests[..2], None);
    let early = database.rows();
    survives_kills(database, &script);
    let is_rewritten = |row: &(i64, i64, String)| early.iter().any(|old| old.0 == row.0 && old.1 != row.1);
    assert!(database.rows().iter().any(is_rewritten));
    let listed: Vec<String> = serde_json::from_str(&database.send(&[r#"{"op": "list"}"#.into()], None)[0]).unwrap();
    assert_eq!(listed.concat(), script.text());
}

fn spells_a_real_trace(database: &Database, name: &str) {
    let (script, end) = Script::recorded(name);
    survives_kills(database, &script);
    assert_eq!(database.text(), end);
}

/// Each writer's rows follow one of its own, or the front. So whatever the others do, its rows keep the order of its script.
fn takes_four_writers_at_once(database: &Database) {
    let scripts = [1, 2, 3, 4].map(|writer| Script::invented(writer << 32, 600));
    // All of them also insert into one gap, on every other request.
    let contested =
        |writer: i64, index: i64| format!(r#"{{"op": "insert", "rows": [[{}, "|"]]}}"#, -(writer << 32) - index);
    std::thread::scope(|scope| {
        for (writer, script) in (1..).zip(&scripts) {
            let pairs = (0..).zip(&script.requests).map(|(index, request)| [request.clone(), contested(writer, index)]);
            let requests: Vec<String> = pairs.flatten().collect();
            scope.spawn(move || database.send(&requests, None));
        }
    });
    let ids: Vec<i64> = database.rows().into_iter().map(|(id, ..)| id).collect();
    for (writer, script) in (1..).zip(&scripts) {
        let own = ids.iter().copied().filter(|id| id >> 32 == writer);
        assert!(own.eq(script.rows.iter().map(|&(id, _)| id)));
        let at_front = ids.iter().map(|id| -id).filter(|id| id >> 32 == writer);
        assert!(at_front.eq((0..script.requests.len() as i64).rev().map(|index| (writer << 32) + index)));
    }
}

/// Tables from before the example, whose positions are equal, equal in pairs, missing, or 1 to n.
fn adopts_old_tables(database: &Database) {
    for (position, rows) in [("0", 3), ("(id + 1) / 2", 40), ("NULL", 3), ("NULL", 6000), ("0", 6000), ("id", 6000)] {
        database.execute(&format!(
            "DROP TABLE IF EXISTS items; CREATE TABLE items (id bigint PRIMARY KEY, position bigint, text text); \
   WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < {rows}) \
   INSERT INTO items SELECT id, {position}, CAST(id AS text) FROM ids"
        ));
        let requests = [
            r#"{"op": "insert", "after": 1, "rows": [[-1, "second"]]}"#,
            r#"{"op": "insert", "rows": [[-2, "first"]]}"#,
            r#"{"op": "respread"}"#,
        ];
        let mut expected: Vec<String> = (1..=rows).map(|id| id.to_string()).collect();
        expected.splice(0..1, ["first", "1", "second"].map(String::from));
        assert_eq!(database.list_after(&requests[..2], 1), expected, "{position}");
        assert_eq!(database.list_after(&requests[2..], 1), expected, "{position}");
        assert!(database.rows().is_sorted_by(|one, next| one.1 < next.1));
    }
}

/// Two writers move rows between two lists in opposite directions, which would deadlock if each locked its own first.
fn moves_rows_between_lists(database: &Database) {
    let fill = [
        r#"{"op": "insert", "rows": [[1, "a"], [2, "b"], [3, "c"]]}"#,
        r#"{"op": "insert", "list": 2, "rows": [[4, "x"], [5, "y"]]}"#,
        r#"{"op": "move", "ids": [3, 1], "from": 1, "list": 2, "after": 4}"#,
    ];
    assert_eq!(database.list_after(&fill, 2), ["x", "c", "a", "y"]);
    std::thread::scope(|scope| {
        for (id, home, away) in [(2, 1, 2), (5, 2, 1)] {
            let go = move |from, to| format!(r#"{{"op": "move", "id": {id}, "from": {from}, "list": {to}}}"#);
            let requests: Vec<String> = (0..100).flat_map(|_| [go(home, away), go(away, home)]).collect();
            scope.spawn(move || database.send(&requests, None));
        }
    });
    assert_eq!(database.list_after(&[], 1), ["b"]);
    assert_eq!(database.list_after(&[], 2), ["y", "x", "c", "a"]);
}

fn fill(database: &Database, columns: &str, position: &str, rows: u32) {
    database.execute(&format!(
        "DROP TABLE IF EXISTS items; CREATE TABLE items ({columns}, text text); \
         WITH RECURSIVE ids (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < {rows}) \
         INSERT INTO items SELECT id, {position}, CAST(id AS text) FROM ids"
    ));
}

/// `with_null` is the order of rows 1 to 4 by the database itself, if the last has no position.
fn takes_columns_of_other_types(database: &Database, with_null: [&str; 5]) {
    let insert = [r#"{"op": "insert", "after": 2, "rows": [[9, "new"]]}"#];
    fill(database, "id serial PRIMARY KEY, position integer", "id", 3);
    assert_eq!(database.list_after(&insert, 1), ["1", "2", "new", "3"]);
    for (kind, position) in
        [("double precision", "1.0 / id"), ("numeric", "1.0 / id"), ("text", "CAST(9 - id AS text)")]
    {
        fill(
            database,
            &format!("id bigint PRIMARY KEY, position {kind}"),
            &format!("CASE WHEN id < 4 THEN {position} END"),
            4,
        );
        database.execute(include_str!("../../convert.sql"));
        assert_eq!(database.list_after(&insert, 1), with_null, "{kind}");
    }
}

/// In the middle of a long list that has no labels yet.
fn plans(database: &Database) -> [String; 2] {
    fill(database, "id bigint PRIMARY KEY, position bigint", "NULL", 20_000);
    database.list_after(&[], 2);
    database.execute("ANALYZE");
    let values = [("$1", "1"), ("$2", "-9223372036854775807"), ("$3", "10000"), ("$4", "3")];
    [Side::Before, Side::After]
        .map(|side| database.plan(&values.iter().fold(side.query(), |query, (name, value)| query.replace(name, value))))
}

#[test]
fn sqlite_converts_other_columns_and_seeks_among_ties() {
    takes_columns_of_other_types(&Database::sqlite(), ["4", "3", "2", "new", "1"]);
    for plan in plans(&Database::sqlite()) {
        assert!((plan.contains("id>?)") || plan.contains("id<?)")) && !plan.contains("SCAN items"), "{plan}");
    }
}

#[test]
#[ignore = "needs a server"]
fn postgresql_converts_other_columns_and_seeks_among_ties() {
    takes_columns_of_other_types(&Database::postgresql("types"), ["3", "2", "new", "1", "4"]);
    for plan in plans(&Database::postgresql("plans")) {
        assert!(plan.contains("Index Cond") && !plan.contains("Seq Scan") && !plan.contains("Rows Removed"), "{plan}");
    }
}

#[test]
fn sqlite_adopts_old_tables_and_has_several_lists() {
    adopts_old_tables(&Database::sqlite());
    moves_rows_between_lists(&Database::sqlite());
}

#[test]
#[ignore = "needs a server"]
fn postgresql_adopts_old_tables_and_has_several_lists() {
    adopts_old_tables(&Database::postgresql("old"));
    moves_rows_between_lists(&Database::postgresql("lists"));
}

#[test]
fn sqlite_takes_four_writers_at_once() {
    takes_four_writers_at_once(&Database::sqlite());
}

#[test]
fn two_writers_can_open_a_new_sqlite_file_at_once() {
    for _ in 0..100 {
        let database = &Database::sqlite();
        std::thread::scope(|scope| {
            for id in 0..2 {
                scope.spawn(move || database.send(&[format!(r#"{{"op": "insert", "rows": [[{id}, "x"]]}}"#)], None));
            }
        });
        assert_eq!(database.text(), "xx");
    }
}

#[test]
fn sqlite_keeps_an_invented_text_through_kills() {
    keeps_an_invented_text(&Database::sqlite());
}

#[test]
#[ignore = "needs the real inputs"]
fn sqlite_spells_a_real_trace_through_kills() {
    spells_a_real_trace(&Database::sqlite(), "sveltecomponent");
}

#[test]
#[ignore = "needs a server"]
fn postgresql_keeps_an_invented_text_through_kills() {
    keeps_an_invented_text(&Database::postgresql("invented"));
}

#[test]
#[ignore = "needs a server and the real inputs"]
fn postgresql_spells_a_real_trace_through_kills() {
    spells_a_real_trace(&Database::postgresql("recorded"), "friendsforever_flat");
}

#[test]
#[ignore = "needs a server"]
fn postgresql_takes_four_writers_at_once() {
    takes_four_writers_at_once(&Database::postgresql("writers"));
}
