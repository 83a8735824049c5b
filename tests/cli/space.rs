//! Slots per key, as a result, in tables and as an axis.

use crate::support::{Sandbox, column, rows};

#[test]
fn it_is_the_sum_of_the_slots_over_the_sum_of_the_keys() {
    let sandbox = Sandbox::new();
    let space = |flags: &str| sandbox.summary(flags)["slots_per_key"].as_f64();
    let front = "--workload front --n 100";
    assert_eq!(space(front), Some(100.0 * 200.0 / 5050.0));
    assert_eq!(space(&format!("{front} --growth 2")), Some((64.0 * 128.0 + 36.0 * 256.0) / 5050.0));
    for none in ["--algorithm tags", "--algorithm labels", "--updates 0"] {
        assert_eq!(space(&format!("{front} {none}")), None, "{none}");
    }
}

#[test]
fn a_table_shows_it_where_the_rows_differ_and_can_rank_by_it() {
    let sandbox = Sandbox::new();
    let table = |flags: &str| sandbox.run(&format!("compare --workload random --n 900 {flags}")).ok().stdout;
    assert!(!table("--algorithm pma,apma --growth 2").contains("slots/key"));
    let mixed = "--algorithm 'pma,pma growth=2,pma growth=1.25'";
    assert!(table(mixed).contains("slots/key") && table(mixed).contains("told N"));
    assert!(table(&format!("{mixed} --format latex")).contains("slots/key"));

    let ranked = rows(&table(&format!("{mixed} --measure space --csv")));
    let spaces: Vec<f64> = column(&ranked, "value");
    assert!(ranked[0]["label"].contains("1.25") && spaces.len() == 3 && spaces.is_sorted());
}

#[test]
fn a_plot_has_a_curve_for_each_algorithm_and_growth() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['pma', 'apma']\nworkloads = ['random']\nn = 500\ngrowth = [1.25, 2]\nepsilon = [1, 0.25]";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    for source in ["s", "s/summary.csv"] {
        let svg = sandbox.run(&format!("plot {source} --x space --out -")).ok().stdout;
        for part in ["slots per key", "apma growth=1.25", ">pma growth=2"] {
            assert!(svg.replace('\n', "").contains(part), "{part}");
        }
    }
}
