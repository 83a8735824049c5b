//! Tests on public data that is not part of the project. docs/data.md says how to get it.
//!
//!     OLL_DATA=/folder/of/the/data cargo test --test real_inputs -- --ignored

mod support;

use std::cmp::Ordering;

use support::Sandbox;

/// Each with its inserts, deletes, most keys at once, and keys at the end.
const TRACES: [(&str, [u64; 4]); 4] = [
    ("friendsforever_flat", [23_720, 2_358, 21_362, 21_362]),
    ("sveltecomponent", [93_984, 75_533, 18_628, 18_451]),
    ("seph-blog1", [212_489, 155_720, 59_040, 56_769]),
    ("json-crdt-patch", [85_334, 36_032, 49_302, 49_302]),
];

/// Each with its file and the type of its keys.
const COLUMNS: [(&str, &str, &str); 6] = [
    ("birdstrikes", "Flight Date", "date"),
    ("birdstrikes", "Airport Name", "text"),
    ("birdstrikes", "Speed IAS in knots", "int"),
    ("airports", "iata", "text"),
    ("airports", "longitude", "float"),
    ("airports", "name", "text"),
];

const STREAMS: [(&str, &str); 8] = [
    ("flights", "scheduled"),
    ("flights", "carrier"),
    ("flights", "dest"),
    ("flights", "plane"),
    ("flights", "departed"),
    ("rates", "rate"),
    ("words", "word"),
    ("temperature", "value"),
];

fn input(name: &str) -> String {
    let path = support::data::path(env!("CARGO_MANIFEST_DIR"), name);
    let found = path.canonicalize().unwrap_or_else(|_| panic!("{} is missing; see docs/data.md", path.display()));
    found.display().to_string()
}

fn trace(name: &str) -> String {
    format!("--replay '{}'", input(&format!("traces/{name}.json.gz")))
}

fn keys(file: &str, column: &str) -> String {
    format!("--replay '{}' --key '{column}'", input(&format!("keys/{file}.csv")))
}

fn stream((file, column): (&str, &str)) -> String {
    format!("--replay '{}' --key {column}", input(&format!("keys/{file}.csv.gz")))
}

#[test]
#[ignore = "needs the real inputs"]
fn every_algorithm_replays_the_editing_traces_to_the_right_text() {
    let sandbox = Sandbox::new();
    for (name, counts) in TRACES {
        for summary in sandbox.run(&format!("compare {} --json", trace(name))).json().as_array().unwrap() {
            assert_eq!(["inserts", "deletes", "n", "final_len"].map(|field| summary[field].as_u64().unwrap()), counts);
            assert_eq!(summary["content_verified"], true);
        }
    }
}

#[test]
#[ignore = "needs the real inputs"]
fn each_column_ends_in_the_order_of_a_stable_sort() {
    let sandbox = Sandbox::new();
    // Move logs are long, so the algorithms take turns.
    let mut algorithms = sandbox.listed("algorithms").into_iter().cycle();
    for (file, column, key_type) in COLUMNS {
        let rows = support::rows(&std::fs::read_to_string(input(&format!("keys/{file}.csv"))).unwrap());
        let cells: Vec<&str> = rows.iter().map(|row| row[column].as_str()).filter(|cell| !cell.is_empty()).collect();
        // The dates are in ISO form, and so sort as text does.
        let compare = |a: &str, b: &str| -> Ordering {
            if matches!(key_type, "int" | "float") {
                a.parse::<f64>().unwrap().total_cmp(&b.parse().unwrap())
            } else {
                a.cmp(b)
            }
        };
        let mut sorted: Vec<usize> = (0..cells.len()).collect();
        sorted.sort_by(|&a, &b| compare(cells[a], cells[b]));
        for algorithm in algorithms.by_ref().take(3) {
            assert!(
                sandbox.final_order(&format!("{} --algorithm {algorithm}", keys(file, column))) == sorted,
                "{algorithm} on {column}"
            );
        }
        let summary = sandbox.summary(&keys(file, column));
        assert_eq!(
            (&summary["key_type"], &summary["skipped_rows"]),
            (&key_type.into(), &(rows.len() - cells.len()).into())
        );
    }
}

#[test]
#[ignore = "needs the real inputs"]
fn forecast_meets_its_targets_on_real_inputs() {
    let sandbox = Sandbox::new();
    let inputs =
        TRACES.iter().map(|(name, _)| trace(name)).chain(COLUMNS.iter().map(|(file, column, _)| keys(file, column)));
    for (input, epsilon) in inputs.flat_map(|input| ["1", "0.25", "0.1"].map(|epsilon| (input.clone(), epsilon))) {
        // The randomized ones take most of the time, and are never near.
        let rivals = if epsilon == "1" { "pma,apma,zeno,seesaw" } else { "pma,apma" };
        let ranking = sandbox
            .run(&format!("compare {input} --epsilon {epsilon} --algorithm forecast,{rivals} --csv"))
            .ok()
            .stdout;
        let ours = support::rows(&ranking).into_iter().find(|row| row["algorithm"] == "forecast").unwrap();
        assert!(ours["ratio_to_best"].parse::<f64>().unwrap() <= 1.05, "{input} at {epsilon}");
    }
    let costs = TRACES.map(|(name, _)| {
        sandbox.summary(&format!("{} --algorithm forecast", trace(name)))["writes_per_update"].as_f64().unwrap()
    });
    assert!(costs.iter().product::<f64>().powf(0.25) <= 4.5);
}

#[test]
#[ignore = "needs the real inputs"]
fn hindsight_meets_its_targets_on_real_inputs() {
    let sandbox = Sandbox::new();
    let traces = TRACES.map(|(name, _)| trace(name));
    let columns = COLUMNS.map(|(file, column, _)| keys(file, column));
    let streams: Vec<String> = STREAMS.into_iter().filter(|&(_, column)| column != "departed").map(stream).collect();
    let mean = |inputs: &[String], epsilon: &str| {
        let costs = inputs.iter().map(|input| {
            let flags =
                "--algorithm hindsight,forecast,pma,apma --param grow=1 --param nearest=1 --param lower=0.5 --csv";
            let ranking =
                support::rows(&sandbox.run(&format!("compare {input} --epsilon {epsilon} {flags}")).ok().stdout);
            let cost = |name: &str| -> f64 {
                ranking.iter().find(|row| row["algorithm"] == name).unwrap()["writes_per_update"].parse().unwrap()
            };
            assert!(
                cost("hindsight") <= (1.1 * cost("forecast")).min(cost("pma")).min(cost("apma")),
                "{input} at {epsilon}"
            );
            cost("hindsight")
        });
        costs.product::<f64>().powf(1.0 / inputs.len() as f64)
    };
    for (epsilon, most) in [("1", 3.3), ("0.25", 4.6), ("0.1", 6.2)] {
        let [_, traces, streams] = [&columns[..], &traces, &streams].map(|inputs| mean(inputs, epsilon));
        assert!(streams <= most && (epsilon != "1" || traces <= 2.2), "{streams} and {traces} at {epsilon}");
    }
}

#[test]
#[ignore = "needs the real inputs"]
fn hindsight_meets_its_targets_when_it_has_to_grow() {
    let sandbox = Sandbox::new();
    let traces = TRACES.map(|(name, _)| trace(name));
    let columns = COLUMNS.map(|(file, column, _)| keys(file, column));
    let streams: Vec<String> = STREAMS.into_iter().filter(|&(_, column)| column != "departed").map(stream).collect();
    let rivals = "pma nearest=1,pma nearest=1 keep=1,apma nearest=1 lower=0.5,apma nearest=1 lower=0.5 keep=1";
    for (growth, most) in [("2", 2.70), ("1.25", 3.90)] {
        let cost = |input: &str| {
            let ranked = sandbox
                .run(&format!("compare {input} --growth {growth} --algorithm 'hindsight,{rivals}' --json"))
                .json();
            let ours = ranked.as_array().unwrap().iter().find(|run| run["algorithm"] == "hindsight").unwrap();
            let [cost, best] = [ours, &ranked[0]].map(|run| run["writes_per_update"].as_f64().unwrap());
            assert!(ours["n"].as_u64() <= Some(5000) || cost <= 1.05 * best, "{input} at {growth}");
            cost
        };
        let costs: Vec<f64> = traces.iter().chain(&columns).chain(&streams).map(|input| cost(input)).collect();
        assert!(costs.iter().product::<f64>().powf(1.0 / costs.len() as f64) <= most);
        for n in ["7000", "2e4", "2^16", "7e4"] {
            cost(&format!("--workload random --n {n}"));
        }
    }
}

#[test]
#[ignore = "needs the real inputs"]
fn labels_writes_little_more_than_one_row_per_insert_and_never_thousands() {
    let sandbox = Sandbox::new();
    let traces = TRACES.map(|(name, _)| trace(name));
    let columns = COLUMNS.map(|(file, column, _)| keys(file, column));
    let streams = STREAMS.map(stream);
    for inputs in [&traces[..], &columns, &streams] {
        let rows_per_insert = inputs.iter().map(|input| {
            let summary = sandbox.summary(&format!("{input} --algorithm labels"));
            assert!(summary["max_writes"].as_u64().unwrap() <= 2048, "{input}");
            summary["writes"].as_f64().unwrap() / summary["inserts"].as_f64().unwrap()
        });
        assert!(rows_per_insert.product::<f64>().powf(1.0 / inputs.len() as f64) <= 1.25);
    }
}

/// A place in a column of labels. A row is named by its rank.
struct At<'a>(&'a [i64], usize);

impl oll::Neighbours for At<'_> {
    type Row = usize;
    type Error = ();

    fn before(&mut self, count: usize) -> Result<Vec<(usize, i64)>, ()> {
        Ok((0..self.1).rev().take(count).map(|row| (row, self.0[row])).collect())
    }

    fn after(&mut self, count: usize) -> Result<Vec<(usize, i64)>, ()> {
        Ok((self.1..self.0.len()).take(count).map(|row| (row, self.0[row])).collect())
    }
}

#[test]
#[ignore = "needs the real inputs"]
fn labels_with_a_limit_and_respreads_on_demand_write_little_on_the_editing_traces() {
    const LIMIT: usize = 4096;
    let labels = oll::Labels::default().with_limit(LIMIT);
    for (name, [inserts, ..]) in TRACES {
        let mut column: Vec<i64> = Vec::new();
        let mut written = inserts;
        let mut rewrite = |column: &mut [i64], rewrites: &[(usize, i64)]| {
            assert!(rewrites.len() <= LIMIT);
            written += rewrites.len() as u64;
            rewrites.iter().for_each(|&(row, label)| column[row] = label);
        };
        for update in Sandbox::new().updates(&trace(name)).split(' ') {
            let rank: usize = update[1..].parse().unwrap();
            if update.starts_with('-') {
                column.remove(rank);
                continue;
            }
            let change = labels.insert(&mut At(&column, rank)).or_else(|_| {
                let mut progress = oll::Respread::new(column.len() as u64);
                while let Some(label) = progress.label() {
                    let place = column.partition_point(|&own| own <= label);
                    let (chunk, next) = labels.respread(progress, &mut At(&column, place), LIMIT).unwrap();
                    rewrite(&mut column, &chunk.rewrites);
                    progress = next;
                }
                labels.insert(&mut At(&column, rank))
            });
            let change = change.unwrap();
            rewrite(&mut column, &change.rewrites);
            column.insert(rank, change.labels[0]);
        }
        println!("{name}: {:.3} rows per insert", written as f64 / inserts as f64);
        assert!(column.is_sorted_by(|one, next| one < next) && (written as f64) < 1.5 * inserts as f64, "{name}");
    }
}
