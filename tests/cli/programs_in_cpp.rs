//! The examples in C++, and the header for other people's arrays.

use std::{fs, process::Command};

use crate::support::Sandbox;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/program");

/// A sorted vector that chatters. Macros choose which of the optional calls it has.
const VECTOR: &str = r#"#include "oll.hpp"
#include <iostream>
struct Noisy { Noisy() { std::cout << "hello" << std::endl; } } noisy;
struct Adapter {
  std::vector<oll::Value> values;
  oll::Slot first;
  explicit Adapter(const oll::Settings& settings) : first(settings.get("first")) {}
  void insert(oll::Value value) { std::puts("insert"); values.insert(std::lower_bound(values.begin(), values.end(), value), value); }
  oll::Slot slots() { return first + values.size(); }
  void each(oll::Show show) { for (std::size_t i = 0; i < values.size(); i++) show(values[i], first + i); }
#ifdef BATCHES
  void insert(oll::Value value, std::uint64_t) { insert(value); }
  void insert_batch(std::vector<oll::Value>& batch) {
    std::sort(batch.begin(), batch.end());
    values.insert(values.end(), batch.begin(), batch.end());
    std::inplace_merge(values.begin(), values.end() - batch.size(), values.end());
    batch.clear();
  }
  void erase_batch(std::vector<oll::Value>& batch) {
    for (oll::Value value : batch) {
      if (!std::binary_search(values.begin(), values.end(), value)) std::abort();
      values.erase(std::lower_bound(values.begin(), values.end(), value));
    }
  }
#endif
};
int main() { return oll::serve<Adapter>(); }
"#;

fn compile(sandbox: &Sandbox, source: &str, name: &str, more: &[&str]) {
    let flags = ["-O1", "-std=c++17", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I", EXAMPLES, source, "-o", name];
    assert!(Command::new("c++").args(flags).args(more).current_dir(sandbox.path("")).status().unwrap().success());
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_example_that_speaks_the_protocol_is_a_packed_memory_array() {
    let sandbox = Sandbox::new();
    compile(&sandbox, &format!("{EXAMPLES}/pma.cpp"), "my-pma", &[]);
    let cost = |flags: &str| {
        let summary = sandbox.summary(&format!("--program mine=./my-pma --n 1500 --check {flags}"));
        summary["writes_per_update"].as_f64().unwrap()
    };
    for workload in sandbox.listed("workloads") {
        let [mine, pma] = ["mine", "pma"].map(|name| cost(&format!("--workload {workload} --algorithm {name}")));
        assert!(mine < 4.0 * pma + 10.0, "{workload}");
    }
    let batched = "--workload sawtooth --algorithm mine --batch 100";
    assert_eq!(cost(batched), cost(&format!("{batched} --program-batches")));
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_wrapped_array_doubles_and_halves_and_counts_the_same_by_what_it_touched() {
    let sandbox = Sandbox::new();
    compile(&sandbox, &format!("{EXAMPLES}/adapter.cpp"), "whole", &[]);
    compile(&sandbox, &format!("{EXAMPLES}/adapter.cpp"), "touched", &["-DTOUCHED"]);
    for workload in ["sawtooth", "front", "queue", "churn --batch 50 --program-batches", "sawtooth --growth 2"] {
        let [whole, touched] = ["whole", "touched"].map(|name| {
            sandbox.summary(&format!(
                "--program mine=./{name} --program-values --algorithm mine --n 1500 --check --workload {workload}"
            ))
        });
        assert!((1.3..4.0).contains(&whole["slots_per_key"].as_f64().unwrap()), "{workload}");
        assert!(!workload.starts_with("sawtooth") || whole["resizes"].as_u64() > Some(20));
        for field in ["writes", "max_writes", "resizes", "slots_per_key"] {
            assert_eq!(whole[field], touched[field], "{workload}");
        }
    }
    sandbox
        .run("simulate --program mine=./whole --algorithm mine --workload front")
        .fails(1, &["pass --program-values"]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_header_takes_what_an_adapter_has_and_says_what_it_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("vector.cpp", VECTOR);
    compile(&sandbox, "vector.cpp", "plain", &[]);
    compile(&sandbox, "vector.cpp", "batches", &["-DBATCHES"]);
    let flags = |name: &str, more: &str| {
        format!("--program mine=./{name} --program-values --algorithm 'mine first=3' --n 100 {more}")
    };
    let front = sandbox.summary(&flags("plain", "--workload front"));
    assert_eq!((&front["writes"], &front["slots"]), (&5050.into(), &103.into()));
    sandbox
        .run(&format!("simulate {}", flags("plain", "--workload churn")))
        .fails(1, &["no erase(value)", "--inserts-only"]);

    let writes = |more: &str| {
        sandbox.summary(&flags("batches", &format!("--workload churn --check --batch 80 {more}")))["writes"].clone()
    };
    for more in
        ["--program-batches", "--program-predictions", "--program-batches --program-predictions --prediction-error 3"]
    {
        assert_eq!(writes(""), writes(more), "{more}");
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_guide_goes_from_an_array_to_a_table_and_a_plot() {
    let sandbox = Sandbox::new();
    let guide = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/programs.md")).unwrap();
    let block = |kind: &str| guide.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0;
    sandbox.write("arrays.toml", block("toml"));
    sandbox.shell(&block("console").replace("$ ", "").replace("examples/program", &format!("'{EXAMPLES}'"))).ok();
    assert!(sandbox.read("arrays.tex").contains("slots/key") && sandbox.path("arrays.pdf").exists());
}
