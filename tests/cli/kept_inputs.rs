//! No output replaces an input, and no result is lost or taken for another.

use crate::support::Sandbox;

const PROGRAM: &str = "read _; echo; while read _ key rank; do echo \"$key $rank\"; done\n";

#[test]
fn no_output_replaces_a_base_or_a_programs_file() {
    let sandbox = Sandbox::new();
    sandbox.write("s.csv", "key\n5\n").write("base.csv", "key\n1\n").write("b.summary.json", "{\"key\": 1}\n");
    sandbox.write("p.csv", PROGRAM).write("rules.toml", "x");
    let replay = "--replay s.csv --base base.csv";
    let mine = "--program 'mine=sh p.csv --rules=rules.toml' --algorithm mine --n 20";
    for line in [
        format!("export {replay} --out base.csv"),
        format!("simulate {replay} --no-trace --moves base.csv"),
        format!("compare {replay} --out base.csv"),
        "simulate --replay s.csv --base b.summary.json --out b.csv".to_owned(),
        format!("simulate {mine} --workload back --out p.csv"),
        format!("search {mine} --out rules.toml"),
    ] {
        sandbox.run(&line).fails(2, &["is also the input"]);
    }
    assert_eq!([sandbox.read("base.csv"), sandbox.read("p.csv")], ["key\n1\n", PROGRAM]);
}

#[test]
fn two_programs_of_one_name_have_two_traces_and_a_shared_summary_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("p.sh", PROGRAM);
    for command in ["sh p.sh", "sh p.sh --fast"] {
        sandbox.run(&format!("simulate --workload back --n 5 --program 'mine={command}' --algorithm mine")).ok();
    }
    assert_eq!(sandbox.files("results/runs").len(), 2 * 2);
    let said = |out: &str| sandbox.run(&format!("simulate --workload back --n 5 --out {out}")).ok().stderr;
    assert_eq!(said("t.csv") + &said("t.csv"), "");
    assert!(said("t.parquet").contains("may be the summary of t.csv"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_is_printed_though_its_file_cannot_be_written() {
    let sandbox = Sandbox::new();
    for (line, part) in [
        ("search --algorithm pma --budget 2 --seeds 1", "[[phase]]"),
        ("compare --workload front --algorithm pma", "rank"),
    ] {
        assert!(sandbox.run(&format!("{line} --n 20 --out /dev/full")).fails(1, &["/dev/full"]).stdout.contains(part));
    }
}

#[test]
fn a_program_wins_over_a_built_in_name_and_is_never_taken_for_it() {
    let sandbox = Sandbox::new();
    sandbox.write("p.sh", PROGRAM).write("s.toml", "algorithms = ['paced']\nworkloads = ['back']\nn = 50");
    let mine = "--program 'paced=sh p.sh'";
    let run = "simulate --workload back --n 50 --algorithm paced --no-trace --append loop.csv --json";
    let own = sandbox.run(&format!("{run} {mine}")).fails(0, &["also the name of a built-in algorithm"]).json();
    assert_eq!((&own["not_built_in"], &own["writes_by_cause"]["insert"]), (&"algorithm".into(), &50.into()));
    sandbox.run(run).ok();
    let plot = sandbox.run("plot loop.csv --out -").ok();
    assert!(plot.stdout.contains("paced (yours)") && !plot.stderr.contains("left out"));
    for flags in ["", mine] {
        assert!(sandbox.run(&format!("sweep s.toml --out s {flags}")).ok().stdout.contains("1 done"));
    }
    assert!(sandbox.run("report s --table t.md").ok().status == Some(0) && sandbox.read("t.md").contains("Your own"));
}
