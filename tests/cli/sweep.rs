use crate::support::{Row, Sandbox, column};

const GRID: &str = "algorithms = ['skiplist', 'pma', { name = 'skiplist', kappa = 16 }]\nworkloads = ['front', 'delete-max']\n\
    n = ['1e2', '2^7..2^8']\nepsilon = [1, 0.25]\nseeds = 3\n";

/// A sweep's rows without their timings, and its summary.
fn results(sandbox: &Sandbox, folder: &str) -> (Vec<Row>, String) {
    let mut rows = sandbox.rows(&format!("{folder}/runs.csv"));
    rows.iter_mut().for_each(|row| _ = row.remove("seconds").unwrap());
    (rows, sandbox.read(&format!("{folder}/summary.csv")))
}

fn swept() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID).run("sweep s.toml --out whole --jobs 1").ok();
    sandbox
}

#[test]
fn the_tables_hold_each_run_and_each_cell() {
    let sandbox = swept();
    let (runs, cells) = (sandbox.rows("whole/runs.csv"), sandbox.rows("whole/summary.csv"));
    assert_eq!((runs.len(), cells.len()), (108, 36));
    let last = sandbox.summary("--workload delete-max --n 256 --epsilon 0.25 --seed 3 --param kappa=16");
    for (field, value) in
        last.as_object().unwrap().iter().filter(|(field, value)| *field != "seconds" && !value.is_null())
    {
        assert_eq!(runs[107][field], value.as_str().map_or(value.to_string(), str::to_owned), "{field}");
    }
    let costs: Vec<f64> = column(&runs[105..], "writes_per_update");
    let mean = costs.iter().sum::<f64>() / 3.0;
    let sd = (costs.iter().map(|cost| (cost - mean).powi(2)).sum::<f64>() / 2.0).sqrt();
    let margin = 4.302653 * sd / 3f64.sqrt();
    for (name, expected) in [("mean", mean), ("sd", sd), ("ci_low", mean - margin), ("ci_high", mean + margin)] {
        assert!((cells[35][name].parse::<f64>().unwrap() - expected).abs() < 1e-6, "{name}");
    }
}

#[test]
fn a_rule_for_epsilon_is_one_series() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['front']\nn = '2^6..2^8'\nepsilon = ['1/log n', '1/8']");
    for line in ["sweep s.toml --out s", "merge s --out m", "report m --out r.html"] {
        sandbox.run(line).ok();
    }
    let cells = sandbox.rows("m/summary.csv");
    let by_rule: Vec<_> = cells.iter().filter(|cell| cell["epsilon_rule"] == "1/log n").cloned().collect();
    assert_eq!((cells.len(), column::<f64>(&by_rule, "epsilon")), (6, vec![1.0 / 6.0, 1.0 / 7.0, 0.125]));
    assert!(sandbox.read("r.html").contains(">1/log n</td><td class=\"number\">64 to 256<"));
    for (source, panels) in [("s", 2), ("s/summary.csv", 2), ("s --epsilon '1/log n'", 1)] {
        let svg = sandbox.run(&format!("plot {source} --out -")).ok().stdout;
        assert_eq!((svg.matches("front, ε =").count(), svg.matches("ε = 1/log n").count()), (panels, 1));
    }
}

#[test]
fn jobs_and_shards_do_not_change_the_results() {
    let sandbox = swept();
    sandbox.run("sweep s.toml --out four --jobs 4").ok();
    for shard in 0..3 {
        assert!(
            sandbox
                .run(&format!("sweep s.toml --out part{shard} --shard {shard}/3"))
                .ok()
                .stdout
                .starts_with("36 runs: 36 done")
        );
        sandbox.run(&format!("sweep s.toml --out common --shard {shard}/3")).ok();
    }
    assert!(
        sandbox.run("merge part2 part0 part1 --out merged").ok().stderr.lines().all(|line| line.starts_with("read "))
    );
    for folder in ["four", "merged", "common"] {
        assert_eq!(results(&sandbox, folder), results(&sandbox, "whole"), "{folder}");
    }
    assert!(sandbox.run("sweep s.toml --out merged").ok().stdout.contains("108 reused"));
}

#[cfg(unix)]
#[test]
fn a_stopped_sweep_resumes_to_the_rows_of_an_uninterrupted_one() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", "algorithms = ['skiplist']\nworkloads = ['random']\nn = 6000\nseeds = 60")
        .run("sweep s.toml --out whole")
        .ok();
    for (name, status) in [("KILL", Some(137)), ("INT", Some(130))] {
        let finished =
            || sandbox.files(&format!("{name}/runs")).into_iter().filter(|file| file.ends_with(".json")).count();
        let child = sandbox.spawn(&format!("sweep s.toml --out {name} --jobs 1"));
        crate::support::wait_until(|| finished() >= 2);
        assert_eq!(crate::support::signal(child, name).status, status);
        let kept = finished();
        assert!(
            kept < 60
                && sandbox
                    .run(&format!("sweep s.toml --out {name}"))
                    .ok()
                    .stdout
                    .contains(&format!("{} done, {kept} reused", 60 - kept))
        );
        assert_eq!(results(&sandbox, name), results(&sandbox, "whole"));
    }
}

#[test]
fn only_what_is_new_or_changed_is_run() {
    let sandbox = swept();
    let sweep = |grid: &str| sandbox.write("s.toml", grid).run("sweep s.toml --out whole").ok().stdout;
    assert!(sweep(&GRID.replace("seeds = 3", "seeds = 4")).starts_with("144 runs: 36 done, 108 reused"));
    assert!(sweep(&GRID.replace("seeds = 3", "seeds = [2]")).starts_with("36 runs: 0 done"));
    assert_eq!(sandbox.rows("whole/runs.csv").len(), 36);
    assert!(
        sweep(&GRID.replace("kappa = 16", "kappa = [4, 16]")).starts_with("108 runs: 0 done"),
        "κ = 4 is the default"
    );
    assert!(sweep(&format!("{GRID}updates = 9")).starts_with("108 runs: 108 done"));

    for (at, key, done) in [("back", "1", 2), ("back", "1", 0), ("front", "1", 1), ("front", "-1", 1)] {
        sandbox
            .write("w.toml", format!("[[phase]]\npattern = [{{ op = 'insert', at = '{at}' }}]"))
            .write("k.csv", format!("key\n0\n{key}\n"));
        assert!(
            sweep("algorithms = ['pma']\nworkloads = ['w.toml', 'k.csv']\nn = 20").contains(&format!(" {done} done"))
        );
    }
}

#[test]
fn a_failed_run_is_recorded_and_the_rest_go_on() {
    let sandbox = Sandbox::new();
    sandbox
        .write("k.csv", "a,b\n1,3\n2,2\n3,1\n")
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['front', { file = 'k.csv', key = 'b' }]\nn = [2, 'peak']");
    for tally in ["3 done, 0 reused, 1 failed", "0 done, 3 reused, 1 failed"] {
        assert!(
            sandbox.run("sweep s.toml --out s").fails(1, &["failed: pma on k, n = 2", "row 4"]).stdout.contains(tally)
        );
    }
    let runs = sandbox.rows("s/runs.csv");
    assert_eq!(column::<String>(&runs, "status"), ["ok", "ok", "failed", "ok"]);
    assert_eq!(
        [&runs[2]["writes"], &runs[3]["key_type"], &sandbox.rows("s/summary.csv")[2]["failed"]],
        ["", "int", "1"]
    );
    sandbox.run("merge s --out m").fails(1, &["failed: pma on k"]);
    sandbox.run("report s").ok();
    assert!(sandbox.read("s/report.html").contains("Failed runs"));
}

#[test]
fn merge_reports_missing_repeated_and_conflicting_runs() {
    let sandbox = swept();
    sandbox.run("sweep s.toml --out half --shard 0/2").ok();
    assert!(sandbox.run("merge half --out m").fails(1, &["missing: skiplist on front"]).stdout.contains("54 missing"));
    assert!(
        sandbox
            .run("merge half whole --out m")
            .fails(0, &["repeated: "])
            .stdout
            .contains("108 runs merged into m, 54 repeated")
    );

    let first = &sandbox.rows("half/runs.csv")[0];
    sandbox.write(
        "half/runs.csv",
        sandbox.read("half/runs.csv").replacen(&format!(",{},{},", first["writes"], first["touched"]), ",1,1,", 1),
    );
    sandbox
        .run("merge half whole --out m")
        .fails(1, &["conflicting: skiplist on front, n = 100", "different results in half and whole"]);
    assert_eq!(sandbox.rows("m/runs.csv").len(), 108);
    sandbox.run("merge half whole --out fresh").fails(1, &["conflicting"]);
    assert_eq!(sandbox.rows("fresh/runs.csv").len(), 107);

    sandbox.write("s.toml", format!("{GRID}updates = 9")).run("sweep s.toml --out other").ok();
    sandbox.run("merge other whole --out m2").fails(1, &["different inputs or settings"]);
    sandbox.run("merge whole --out whole/").fails(2, &["also an input"]);
    sandbox.run("merge nowhere --out m3").fails(2, &["nowhere"]);
}

#[test]
fn user_text_stays_text() {
    let sandbox = Sandbox::new();
    let names = ["=1+1", "<script>", "a/b", "a_b", "A_b", "../up"];
    for (index, name) in names.iter().enumerate() {
        sandbox.write(
            &format!("{index}/w.toml"),
            format!("name = '{name}'\n[[phase]]\npattern = [{{ op = 'insert', at = 'back' }}]"),
        );
        sandbox.run(&format!("simulate --workload {index}/w.toml --n 9")).ok();
    }
    assert_eq!(sandbox.files("results/runs").len(), 12);
    let files = (0..6).map(|index| format!("'{index}/w.toml'")).collect::<Vec<_>>().join(", ");
    sandbox
        .write("s.toml", format!("algorithms = ['pma']\nworkloads = [{files}]\nn = 9\ntraces = true"))
        .run("sweep s.toml --out s")
        .ok();
    sandbox.run("merge s --out m").ok();
    sandbox.run("report m").ok();
    assert_eq!((sandbox.files("s/traces").len(), sandbox.files("m/traces")), (12, sandbox.files("s/traces")));
    for table in ["m/runs.csv", "m/summary.csv"] {
        assert_eq!(
            column::<String>(&sandbox.rows(table), "workload"),
            ["'=1+1", "<script>", "a/b", "a_b", "A_b", "../up"]
        );
    }
    let page = sandbox.read("m/report.html");
    assert!(!page.contains("<script") && page.contains("<h3>&lt;script&gt;") && page.contains("<h3>=1+1"));
}

#[test]
fn two_files_of_one_name_stay_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("a/k.csv", "key\n1\n2\n").write("b/k.csv", "key\n2\n1\n");
    sandbox
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['a/k.csv', 'b/k.csv', 'a/k.csv']")
        .run("sweep s.toml --out s")
        .ok();
    assert_eq!(column::<String>(&sandbox.rows("s/summary.csv"), "workload"), ["a/k.csv", "b/k.csv"]);
}

#[test]
fn a_mistake_in_the_grid_names_its_line_before_any_work() {
    let sandbox = Sandbox::new();
    let mistakes = [
        ("algorithms = ['pam']", "`pma`"),
        ("algorithms = [{ name = 'skiplist', kapa = 2 }]", "`kappa`"),
        ("algorithms = [{ name = 'skiplist', gamma = [0.5, 2] }]", "(0, 0.5]"),
        ("replays = ['missing.csv']", "missing.csv"),
        ("n = ['2^9..2^3']", "must rise"),
        ("n = []", "empty"),
        ("epsilon = [1, 0]", "(0, 1]"),
        ("seeds = 0", "1 or more"),
        ("seed = 3", "`seeds`"),
    ];
    for (line, cause) in mistakes {
        sandbox
            .write("s.toml", format!("workloads = ['front']\n{line}"))
            .run("sweep s.toml --out s")
            .fails(2, &["s.toml: line 2", cause]);
    }
    sandbox.run("sweep quick --out s --shard 3/3").fails(2, &["0 to K − 1"]);
    assert_eq!(sandbox.files(""), ["s.toml"]);
    sandbox
        .write("s/runs.csv", "my,own\n1,2\n")
        .run("sweep quick --out s")
        .fails(2, &["s/runs.csv", "not the runs.csv of a sweep"]);
}
