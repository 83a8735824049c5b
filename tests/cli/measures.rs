//! Blocks, other measures, ratios to a baseline, and tables for papers.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Sandbox, column, rows};

/// Works the blocks out from the move log alone.
#[test]
fn every_algorithms_blocks_are_those_whose_contents_differ() {
    let sandbox = Sandbox::new();
    for (algorithm, size) in
        sandbox.listed("algorithms").iter().flat_map(|name| [1, 8, 13, 200].map(|size| (name, size)))
    {
        let flags = format!("--workload conveyor --n 400 --updates 300 --algorithm {algorithm} --block {size}");
        let summary = sandbox.run(&format!("simulate {flags} --out t.csv --moves m.csv --json")).json();
        let number = |row: &crate::support::Row, name: &str| row[name].parse::<u64>().unwrap();
        let mut log = sandbox.rows("m.csv").into_iter().peekable();
        let mut slots: BTreeMap<u64, u64> = BTreeMap::new();
        let mut write = |step: u64, slots: &mut BTreeMap<u64, u64>| {
            let moves = std::iter::from_fn(|| log.next_if(|row| number(row, "step") == step));
            moves
                .flat_map(|row| {
                    slots.insert(number(&row, "key"), number(&row, "slot")).into_iter().chain([number(&row, "slot")])
                })
                .collect::<Vec<_>>()
        };
        write(0, &mut slots);
        let trace = sandbox.rows("t.csv");
        for row in &trace {
            // This workload deletes the first key.
            let first = slots.iter().min_by_key(|(_, slot)| **slot).map(|(&key, _)| key);
            let freed = first.filter(|_| row["op"] == "delete").and_then(|key| slots.remove(&key));
            let changed: BTreeSet<u64> =
                write(number(row, "step"), &mut slots).into_iter().chain(freed).map(|slot| slot / size).collect();
            assert_eq!(number(row, "blocks"), changed.len() as u64, "{flags}: {row:?}");
        }
        let occupied = slots.values().map(|slot| slot / size).collect::<BTreeSet<_>>().len();
        assert_eq!(summary["scan_blocks"], occupied as f64 / slots.len().div_ceil(size as usize) as f64);
        assert_eq!(summary["max_blocks"].as_u64(), column::<u64>(&trace, "blocks").into_iter().max());
        assert_eq!(summary["blocks_per_update"], sandbox.summary(&flags)["blocks_per_update"]);
    }
}

#[test]
fn a_comparison_ranks_by_any_measure_and_gives_the_ratio_of_the_means() {
    let sandbox = Sandbox::new();
    let flags = "--workload bursts --n 2000 --algorithm hindsight,steady,pma --seeds 2";
    let ranked = rows(
        &sandbox
            .run(&format!("compare {flags} --measure worst --baseline pma --label 'steady=Willard' --csv"))
            .ok()
            .stdout,
    );
    assert_eq!(ranked[0]["label"], "Willard");
    let worst = |name, seed| {
        sandbox.summary(&format!("--workload bursts --n 2000 --algorithm {name} --seed {seed}"))["max_writes"]
            .as_f64()
            .unwrap()
    };
    let ratio = (worst("steady", 1) + worst("steady", 2)) / (worst("pma", 1) + worst("pma", 2));
    assert!((column::<f64>(&ranked, "ratio_to_baseline")[0] - ratio).abs() < 1e-8);
    sandbox.run(&format!("compare {flags} --measure blocks")).fails(2, &["--block"]);
    sandbox.run(&format!("compare {flags} --baseline zeno")).fails(2, &["baseline", "hindsight"]);
}

#[test]
fn a_sweep_over_blocks_gives_a_table_and_a_plot() {
    let sandbox = Sandbox::new();
    let grid =
        "algorithms = ['pma', 'hindsight']\nworkloads = ['front', 'squeeze']\nn = 500\nblock = [8, 512]\nseeds = 2";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    let table = |name: &str| {
        sandbox.run(&format!("report s --table {name} --measure blocks --label 'hindsight=ours_1 & co'")).ok();
        sandbox.read(name)
    };
    let cells = rows(&table("t.csv"));
    let ours = cells.iter().find(|row| row["algorithm"] == "ours_1 & co").unwrap();
    let alone = sandbox.summary("--workload front --n 500 --algorithm hindsight --block 8");
    assert_eq!(ours["front, B = 8"].parse::<f64>().ok(), alone["blocks_per_update"].as_f64());
    assert_eq!((&*ours["front, B = 8 best"], &*ours["squeeze, B = 8 best"]), ("true", "false"));
    assert!(table("t.md").contains(r"| ours\_1 &amp; co | **"));
    assert!(table("t.tex").contains(r"ours\_1 \& co & \textbf{"));

    let plot = "plot s --x block --measure blocks --baseline pma --out -";
    let svg = sandbox.run(&format!("{plot} --label hindsight=ours --color 'hindsight=#123456'")).ok().stdout;
    assert!(
        svg.contains("#123456")
            && svg.contains(">ours<")
            && svg.contains("over those of pma")
            && !svg.contains("hindsight")
    );
    sandbox.run(&format!("{plot} --color pma=blurple")).fails(2, &["no colour"]);
}
