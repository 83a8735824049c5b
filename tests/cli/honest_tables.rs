//! A table hides nothing, misnames nothing, and can go into a paper.

use crate::support::{Sandbox, column, rows};

/// Puts each key in the slot of its rank, which serves inserts at the back. It fails where `$1` says so.
const FLAKY: &str = r#"read _ n _ seed _
case "$n,$seed" in $1) exit 3;; esac
echo
while read _ key rank; do echo "$key $rank"; done"#;

fn swept(grid: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flaky.sh", FLAKY).write("s.toml", grid).run("sweep s.toml --out s");
    sandbox
}

fn table(sandbox: &Sandbox, name: &str, flags: &str) -> String {
    sandbox.run(&format!("report s --table {name} {flags}")).ok();
    sandbox.read(name)
}

#[test]
fn a_ratio_and_its_interval_turn_over_with_the_baseline() {
    let ratio = |baseline: &str| {
        let flags = "--workload queue --n 2^7 --seeds 40 --algorithm zeno,seesaw --csv";
        let ranked = rows(&Sandbox::new().run(&format!("compare {flags} --baseline {baseline}")).ok().stdout);
        let other = ranked.into_iter().find(|row| row["algorithm"] != baseline).unwrap();
        ["ratio_to_baseline", "ratio_ci_low", "ratio_ci_high"].map(|name| other[name].parse::<f64>().unwrap())
    };
    let ([value, low, high], [turned, turned_low, turned_high]) = (ratio("zeno"), ratio("seesaw"));
    assert!(low < value && value < high);
    assert!([value * turned, low * turned_high, high * turned_low].iter().all(|product| (product - 1.0).abs() < 1e-7));
}

#[test]
fn a_comparison_keeps_its_other_rows_when_one_fails() {
    let sandbox = Sandbox::new();
    let line = "compare --workload front --n 99 --program mine=false --algorithm mine,pma --out t.csv";
    let printed = sandbox.run(line).fails(1, &["1 of 2 runs failed", "exit status: 1"]).stdout;
    assert!(printed.contains("mine (failed)") && printed.contains("With seed 1: mine"), "{printed}");
    let saved = sandbox.rows("t.csv");
    assert_eq!(
        [&saved[0]["algorithm"], &saved[0]["rank"], &saved[1]["failed"], &saved[1]["rank"]],
        ["pma", "1", "1", ""]
    );
    assert!(saved[1]["error"].contains("exit status: 1"));
}

#[test]
fn a_cell_with_failures_is_marked_and_never_wins() {
    let programs = "[programs]\nsome = \"sh flaky.sh '*seed=[234]'\"\nlarge = \"sh flaky.sh 'n=90,*'\"";
    let sandbox = swept(&format!(
        "algorithms = ['some', 'large', 'pma']\nworkloads = ['back']\nn = [30, 90]\nseeds = 4\n{programs}"
    ));
    let markdown = table(&sandbox, "t.md", "");
    for part in ["| pma | **", "| some | 1.00 (failed 3 of 4) |", "| large | failed |", "exit status: 3"] {
        assert!(markdown.contains(part), "{part}: {markdown}");
    }
    assert!(table(&sandbox, "t.tex", "").contains("some & 1.00 (failed 3 of 4) \\\\\nlarge & failed \\\\"));
    let cells = rows(&table(&sandbox, "t.csv", ""));
    assert_eq!(column::<bool>(&cells, "back best"), [true, false, false]);
    assert_eq!(column::<u64>(&cells, "back failed"), [0, 3, 4]);
    sandbox.run("report s").ok();
    assert!(sandbox.read("s/report.html").contains("<td>large (failed)</td>"));

    for line in ["report s --table t.tex", "plot s --out -"] {
        let timed = sandbox.run(&format!("{line} --measure seconds")).ok();
        assert!((timed.stdout + &timed.stderr).contains("pipe"), "{line}");
    }
    let alone = "--workload back --n 9 --program 'p=sh flaky.sh never' --algorithm p";
    assert!(sandbox.run(&format!("simulate --no-trace {alone}")).ok().stdout.contains("pipe"));
    assert!(sandbox.run(&format!("compare {alone},pma")).ok().stdout.contains("pipe"));
}

#[test]
fn every_block_size_and_the_baseline_are_named() {
    let sandbox = Sandbox::new();
    let latex =
        |flags: &str| sandbox.run(&format!("compare --workload front --n 500 --format latex {flags}")).ok().stdout;
    let blocks = latex("--algorithm 'pma block=8,pma block=64,zeno block=8' --measure blocks");
    assert!(blocks.contains("algorithm & front, B = 8 & front, B = 64 \\\\"), "{blocks}");
    let of = |size| {
        sandbox.summary(&format!("--workload front --n 500 --algorithm pma --block {size}"))["blocks_per_update"]
            .clone()
    };
    assert!([8, 64].iter().all(|size| blocks.contains(&format!("{:.2}", of(size).as_f64().unwrap()))));
    assert!(latex("--algorithm 'pma block=8,pma block=64'").contains("pma block=64 &"));
    assert!(latex("--algorithm 'pma grow=3,zeno' --baseline pma").contains("over those of pma grow=3"));
}

#[test]
fn a_baseline_of_zero_is_given_as_the_reason() {
    let sandbox = Sandbox::new();
    sandbox
        .write("drain.toml", "prefill = 'N'\nupdates = 'N/2'\n[[phase]]\npattern = [{ op = 'delete', at = 'front' }]");
    let grid = "algorithms = ['pma', 'zeno']\nworkloads = ['drain.toml', 'front']\nn = 99";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    for line in ["compare --workload drain.toml --n 99 --algorithm pma,zeno --csv", "report s --table t.csv", "plot s"]
    {
        let said = sandbox.run(&format!("{line} --baseline pma")).ok().stderr;
        assert!(
            said.contains("On drain there are no ratios, since the baseline `pma` has zero writes"),
            "{line}: {said}"
        );
    }
    sandbox.run("plot s --baseline pma --workload drain").fails(2, &["zero writes"]);
}

#[test]
fn a_report_with_a_baseline_takes_no_ratio_for_a_cost() {
    let sandbox = swept("algorithms = ['pma', 'apma']\nworkloads = ['front']\nn = [64, 1024]");
    let page = |flags: &str| sandbox.run(&format!("report s --out - {flags}")).ok().stdout;
    let effects =
        |page: &str| page.split("multiplies the cost by").nth(1).unwrap().split("</table>").next().unwrap().to_owned();
    assert_eq!(effects(&page("--baseline pma")), effects(&page("")));
    assert!(page("").contains("divided by") && !page("--baseline pma").contains("divided by"));
}

#[test]
fn a_report_takes_the_runs_that_are_chosen_and_any_baseline() {
    let grid = "algorithms = ['pma', 'apma', 'zeno']\nworkloads = ['front', 'back']\nn = [64, 256]\nepsilon = [1, 0.5]";
    let sandbox = swept(grid);
    let chosen = "--algorithm apma --workload back --n 64 --epsilon 1/2";
    let cells = rows(&table(&sandbox, "t.csv", &format!("{chosen} --baseline pma")));
    let writes = |name| sandbox.summary(&format!("{chosen} --algorithm {name}"))["writes"].as_f64().unwrap();
    assert_eq!((cells.len(), cells[0].len()), (1, 5));
    assert!((column::<f64>(&cells, "back")[0] - writes("apma") / writes("pma")).abs() < 1e-8);
    let page = sandbox.run(&format!("report s --out - {chosen}")).ok();
    assert!(page.stderr.is_empty() && !page.stdout.contains("<td>zeno</td>") && !page.stdout.contains("front, "));
    sandbox.run("report s --n 65").fails(2, &["no run matches"]);
    sandbox.run("report s --algorithm seesaw").fails(2, &["no run of `seesaw`"]);
}

/// Each algorithm's costs on two seeds, and what the table then has.
#[test]
fn only_a_clear_lead_is_bold_and_equal_figures_are_alike() {
    let sandbox = swept("algorithms = ['pma', 'apma', 'zeno']\nworkloads = ['front']\nn = 9\nseeds = 2");
    let runs = sandbox.rows("s/runs.csv");
    for (costs, wanted) in [
        ([1.906, 1.906, 1.914, 1.914, 3.0, 3.0], "| pma | **1.91** |\n| apma | **1.91** |\n| zeno | 3.00 |"),
        ([2.0, 2.1, 2.2, 2.3, 9.0, 9.0], "| pma | 2.05 [1.41, 2.69] |\n| apma | 2.25 [1.61, 2.89] |"),
        ([2.0, 2.1, 4.2, 4.3, 9.0, 9.0], "| pma | **2.05** [1.41, 2.69] |\n| apma | 4.25 [3.61, 4.89] |"),
    ] {
        let mut edited = csv::Writer::from_writer(Vec::new());
        edited.write_record(runs[0].keys()).unwrap();
        for (mut run, cost) in runs.iter().cloned().zip(costs) {
            run.insert("writes_per_update".into(), f64::to_string(&cost));
            edited.write_record(run.values()).unwrap();
        }
        let markdown = table(sandbox.write("s/runs.csv", edited.into_inner().unwrap()), "t.md", "");
        assert!(markdown.contains(wanted), "{markdown}");
        let page = sandbox.run("report s --out -").ok().stdout;
        assert_eq!(page.contains("the fewest writes are those of pma"), wanted.contains("**"));
    }
}

#[test]
fn latex_sets_mathematics_and_passes_on_only_what_it_is_told_to() {
    let compare = "compare --workload front --n 9 --algorithm pma,apma --format latex";
    let sandbox = Sandbox::new();
    let set = sandbox.run(&format!(r"{compare} --label 'pma=−≤√·³Δ\cite' --latex-label 'apma=A~\cite{{bh}}'")).ok();
    assert!(set.stdout.contains(r"$-$$\leq$$\surd$$\cdot$$^3$$\Delta$\textbackslash{}cite &"), "{}", set.stdout);
    assert!(set.stdout.contains(r"A~\cite{bh} &") && set.stderr.is_empty());
    assert!(sandbox.run(&format!("{compare} --label pma=日")).ok().stderr.contains("[U+65E5]"));
}

#[test]
fn a_figure_for_a_paper_has_no_heading_over_a_lone_panel() {
    let sandbox = swept("algorithms = ['pma']\nworkloads = ['front', 'back']\nn = [16, 32]");
    let has_heading =
        |flags: &str| sandbox.run(&format!("plot s --out - {flags}")).ok().stdout.contains("front, ε = 1");
    assert!(has_heading("--workload front") && has_heading("--preset wide"));
    assert!(!has_heading("--workload front --title ''") && !has_heading("--workload front --preset column"));
}
