//! A sweep reuses exactly the runs that are still true.

use std::fs;

use crate::support::{Sandbox, column};

/// Serves inserts at the back. It runs `hook.sh` first, if there is one.
const PROGRAM: &str =
    "[ ! -e hook.sh ] || . ./hook.sh\nread _; echo; while read _ key rank; do echo \"$key $rank\"; done\n";

fn with_program(entry: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let grid = format!("algorithms = ['mine', 'pma']\nworkloads = ['back']\nn = 5\nseeds = 2\nprograms.mine = {entry}");
    sandbox.write("p.sh", PROGRAM).write("s.toml", grid);
    sandbox
}

fn with_workload(place: &str, sandbox: &Sandbox) {
    sandbox.write("w.toml", format!("[[phase]]\npattern = [{{ op = 'insert', at = '{place}' }}]"));
    sandbox.write("s.toml", "algorithms = ['pma']\nworkloads = ['w.toml']\nn = 200\nseeds = 2");
}

/// The runs that were made, and those that were reused.
fn swept(sandbox: &Sandbox, flags: &str) -> (u32, u32) {
    let printed = sandbox.run(&format!("sweep s.toml --out s {flags}")).ok().stdout;
    let words: Vec<&str> = printed.split(' ').collect();
    (words[2].parse().unwrap(), words[4].parse().unwrap())
}

#[test]
fn one_name_with_two_contents_is_a_conflict_across_seeds() {
    let sandbox = with_program("'sh p.sh'");
    sandbox.run("sweep s.toml --out a --shard 0/2").ok();
    sandbox.write("p.sh", format!("{PROGRAM}# rebuilt")).run("sweep s.toml --out b --shard 1/2").ok();
    sandbox.run("merge a b --out m").fails(1, &["the algorithm `mine` has one content in a and another in b"]);
    assert_eq!(column::<String>(&sandbox.rows("m/runs.csv"), "algorithm"), ["pma", "pma"]);

    for (shard, place) in ["front", "back"].into_iter().enumerate() {
        with_workload(place, &sandbox);
        sandbox.run(&format!("sweep s.toml --out {place} --shard {shard}/2")).ok();
    }
    sandbox.run("merge front back --out both").fails(1, &["the input `w`"]);
    assert!(sandbox.rows("both/runs.csv").is_empty());
    // A target keeps its own.
    sandbox.run("merge back --out front").fails(1, &["the input `w`"]);
    assert_eq!(column::<u64>(&sandbox.rows("front/runs.csv"), "seed"), [1]);
    assert!(sandbox.run("report front --table t.csv").ok().stderr.contains("Only 1 of the sweep's 2 runs"));
}

#[test]
fn no_reader_takes_the_tables_of_another_grid() {
    let sandbox = Sandbox::new();
    with_workload("front", &sandbox);
    sandbox.run("sweep s.toml --out s").ok();
    with_workload("back", &sandbox);
    sandbox.run("sweep s.toml --out new").ok();
    fs::copy(sandbox.path("new/sweep.json"), sandbox.path("s/sweep.json")).unwrap();
    for line in ["report s", "plot s", "plot s/summary.csv", "merge s --out m"] {
        let outcome = sandbox.run(line);
        assert!(
            outcome.status != Some(0) && outcome.stderr.contains("2 rows of s/runs.csv are of another grid"),
            "{line}"
        );
    }
    // Runs that are stored, but not yet in the table, are taken.
    sandbox.shell("cp new/runs/* s/runs; oll report s --table s.csv; oll report new --table new.csv").ok();
    assert_eq!(sandbox.read("s.csv"), sandbox.read("new.csv"));
}

#[test]
fn no_run_is_kept_from_a_program_that_changes_during_the_sweep() {
    let sandbox = with_program("'sh p.sh'");
    sandbox.write("hook.sh", "echo '# rebuilt' >> p.sh; rm hook.sh");
    sandbox.run("sweep s.toml --out s --jobs 1").fails(1, &["2 of 4 runs failed", "p.sh changed", "`writes`"]);
    sandbox.write("p.sh", PROGRAM);
    assert_eq!(swept(&sandbox, ""), (2, 2));
}

#[test]
fn a_program_names_what_it_depends_on_and_the_folder_keeps_that() {
    let sandbox = with_program("{ command = \"sh -c 'sh p.sh'\", depends = ['p.sh', 'src/*.cpp', 'lib'] }");
    sandbox.run("sweep s.toml --out s").fails(2, &["s.toml", "`src/*.cpp`", "matches no file"]);
    sandbox.write("src/a.cpp", "1").write("lib/deep/x.so", "1");
    assert_eq!(swept(&sandbox, ""), (4, 0));
    sandbox.run("sweep s.toml --out s").fails(0, &["Runs of mine are reused", "lib/deep/x.so, p.sh, sh, src/a.cpp"]);
    for file in ["src/a.cpp", "src/b.cpp", "lib/deep/x.so"] {
        let again = sandbox.write(file, "2").run("sweep s.toml --out s").fails(0, &[&format!("since {file} changed")]);
        assert!(again.stdout.contains("2 done, 2 reused"));
    }
    sandbox.shell("oll merge s --out m; oll report m").ok();
    for file in ["m/sweep.json", "m/report.html"] {
        assert!(sandbox.read(file).contains("sh -c") && sandbox.read(file).contains("src/b.cpp"), "{file}");
    }
    with_program("{ command = 'sh p.sh', depend = [] }").run("sweep s.toml --out s").fails(2, &["depend", "depends"]);
}

#[test]
fn what_a_program_writes_is_no_part_of_its_identity() {
    let logging = "echo $$ >> my.log";
    let sandbox = with_program("'sh p.sh --log=my.log'");
    sandbox.write("hook.sh", logging);
    assert_eq!(
        [swept(&sandbox, "--shard 0/2"), swept(&sandbox, "--shard 1/2"), swept(&sandbox, "")],
        [(2, 0), (2, 0), (0, 4)]
    );
    sandbox.run("sweep s.toml --out other").fails(1, &["my.log changed", "`writes`"]);

    let sandbox = with_program("{ command = 'sh p.sh my.log', writes = ['*.log'] }");
    sandbox.write("hook.sh", logging).write("my.log", "");
    assert_eq!([swept(&sandbox, ""), swept(&sandbox, "")], [(4, 0), (0, 4)]);
}

#[test]
fn rerun_makes_the_runs_of_one_name_again() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['pma', 'pma grow=3', 'apma']\nworkloads = ['front', 'merge stride=2']\nn = 50\nseeds = ";
    sandbox.write("s.toml", format!("{grid}2"));
    assert_eq!(swept(&sandbox, ""), (12, 0));
    for (names, made) in [("pma", 8), ("'pma grow=3'", 4), ("merge", 6), ("apma --rerun front", 8)] {
        assert_eq!(swept(&sandbox, &format!("--rerun {names}")), (made, 12 - made));
    }
    sandbox.run("sweep s.toml --out s --rerun pmma").fails(2, &["pmma", "--rerun"]);
    // Those of a wider grid go too.
    assert_eq!(swept(sandbox.write("s.toml", format!("{grid}1")), "--rerun apma"), (2, 4));
    assert_eq!(swept(sandbox.write("s.toml", format!("{grid}2")), ""), (2, 10));
}

#[test]
fn a_merge_keeps_what_its_target_has_and_refuses_an_unrelated_one() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['pma']\nworkloads = ['random']\nn = 20\nseeds = 20");
    sandbox.write("other.toml", "algorithms = ['apma']\nworkloads = ['front']\nn = 20");
    sandbox
        .shell("for i in 0 1 2; do oll sweep s.toml --out p$i --shard $i/3; done; oll sweep other.toml --out other")
        .ok();
    sandbox.run("merge p0 p1 --out whole").fails(1, &["missing"]);
    for again in ["p2", "p0 p1 p2"] {
        assert_eq!(sandbox.run(&format!("merge {again} --out whole")).ok().stdout, "20 runs merged into whole\n");
    }
    let before = sandbox.read("other/runs.csv");
    sandbox.run("merge p0 --out other").fails(2, &["unrelated"]);
    assert_eq!(sandbox.read("other/runs.csv"), before);
}

#[test]
fn the_first_run_starts_before_the_others_are_rehearsed() {
    let sandbox = Sandbox::new();
    sandbox.write("w.toml", "[[phase]]\nmix = [{ op = 'insert', at = 'back' }, { op = 'delete', at = 'back' }]");
    // To rehearse them all would take days.
    sandbox.write("s.toml", "algorithms = ['pma']\nworkloads = ['w.toml', { file = 'front', n = 101, updates = 9 }]\nn = 100\nupdates = 1e10\nseeds = 500");
    let mut child = sandbox.spawn("sweep s.toml --out s --jobs 1");
    crate::support::wait_until(|| sandbox.files("s/runs").iter().any(|name| name.ends_with(".json")));
    child.kill().unwrap();
    child.wait().unwrap();
}
