//! How a file was read is always said.

use serde_json::json;

use crate::support::{Sandbox, gzip};

const ORDERS: &str = "# export\nid;when\n1;31.01.2024\n2;\n\n3;02.12.2023\n4;NULL\n";

#[test]
fn every_command_that_reads_a_file_says_how_in_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("o.csv", ORDERS).write("s.toml", "algorithms = ['pma']\nreplays = ['o.csv']\nkey = 'when'");
    let line = "read o.csv: format delimited text; delimiter semicolon; header in row 2; key when as date; rows 4; \
                skipped 2 with an empty key, 1 of comments, 1 blank\n";
    for command in ["simulate --out t.csv", "compare", "export", "plot"] {
        sandbox.run(&format!("{command} --replay o.csv --key when")).fails(0, &[line]);
    }
    sandbox.run("sweep s.toml --out s").fails(0, &[line]);
    sandbox.run("plot t.csv").fails(0, &["read t.csv: format delimited text; delimiter comma; header in row 1"]);

    // Of its own table there is nothing to say, until someone has saved it in another form.
    let commands = ["plot s", "report s", "merge s --out m"];
    commands.iter().for_each(|command| assert_eq!(sandbox.run(command).ok().stderr, ""));
    sandbox.write("s/runs.csv", format!("Results\n{}", sandbox.read("s/runs.csv")));
    for command in commands {
        sandbox.run(command).fails(0, &["read s/runs.csv: format delimited text; delimiter comma; header in row 2"]);
    }
}

#[test]
fn inspect_shows_the_first_rows_and_the_extreme_keys() {
    let sandbox = Sandbox::new();
    let found = sandbox.write("o.gz", gzip(ORDERS)).run("inspect o.gz --key when --json").json();
    let fields = ["compression", "delimiter", "key_columns", "key_type", "least_key", "greatest_key", "inserts"];
    assert_eq!(
        json!(fields.map(|field| &found[field])),
        json!(["gzip", "semicolon", ["when"], "date", "02.12.2023", "31.01.2024", 2])
    );
    assert_eq!((&found["skipped"]["empty_key"], &found["first_rows"][0]), (&json!(2), &json!(["1", "31.01.2024"])));
    assert!(sandbox.run("inspect o.gz --key when").ok().stdout.contains("least key     02.12.2023\n"));
}

#[test]
fn inspect_shows_what_it_learned_of_a_file_that_cannot_be_replayed() {
    let sandbox = Sandbox::new();
    let keyless =
        sandbox.write("o.csv", ORDERS).run("inspect o.csv --json").fails(0, &["--key with one of: id, when"]).json();
    assert_eq!((&keyless["rows"], &keyless["key_type"]), (&json!(4), &json!(null)));
    let refused = sandbox.run("inspect o.csv --key when --key-type int").fails(2, &["row 3"]);
    assert!(refused.stdout.contains("semicolon") && refused.stdout.contains("31.01.2024"));
}

#[test]
fn text_that_looks_like_something_else_gets_a_warning_that_names_the_flag() {
    let sandbox = Sandbox::new();
    let columns = [
        ("10.0.0.9|10.0.0.10|9.1.1.1", "--key-type natural"),
        ("1.9.0|1.10.0|2.0.0-rc.1", "--key-type natural"),
        ("1.9|1.10|1.2", "--key-type natural"),
        ("page9|page10|page1", "--key-type natural"),
        ("3 mars 2024|12 avril 2024|1 mai 2023", "--date-format"),
        ("03/24|12/23|01/24", "--date-format"),
        ("9:05|10:30|later", "--date-format"),
        ("1|w|x|y|2|z", "--key-type float"),
        ("ff|1a|100", "--key-type hex"),
    ];
    let inspect = |cells: &str, flags| {
        sandbox.write("k.csv", format!("key\n{}", cells.replace('|', "\n"))).run(&format!("inspect k.csv {flags}"))
    };
    for (cells, flag) in columns {
        inspect(cells, "").fails(0, &["warning", flag]);
        assert_eq!(inspect(cells, "--key-type text").ok().stderr, "");
    }
    for cells in ["pear|fig|NA", "page09|page10|page01", "1.50|2.25|10.00"] {
        assert_eq!(inspect(cells, "").ok().stderr, "", "{cells}");
    }
}

#[test]
fn a_no_break_space_in_toml_is_named() {
    Sandbox::new()
        .write("c.toml", "n = 5\nworkload\u{a0}= 'front'")
        .run("export --config c.toml")
        .fails(2, &["line 2", "no-break space"]);
}
