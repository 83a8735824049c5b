//! Move logs, checked by a program that shares no code with this project, and is not part of it.
//!
//!     OLL_AUDIT=/path/of/audit.py cargo test --test audit -- --ignored
//!
//! It is given a trace, a move log and the slots, and prints `ok: U updates, W writes`.

mod support;

use support::Sandbox;

#[test]
#[ignore = "needs an outside audit tool"]
fn the_audit_passes_for_every_algorithm_on_every_workload() {
    let (sandbox, tool) = (Sandbox::new(), std::env::var("OLL_AUDIT").expect("OLL_AUDIT names the tool"));
    let sizes = [("700", "1"), ("257", "0.1"), ("400", "0.5"), ("500", "1 --growth 2"), ("300", "0.25 --growth 1.25")];
    let mut sizes = sizes.into_iter().cycle();
    for algorithm in sandbox.listed("algorithms") {
        for (workload, (n, epsilon)) in sandbox.listed("workloads").into_iter().zip(&mut sizes) {
            let flags = format!("--algorithm {algorithm} --workload {workload} --n {n} --epsilon {epsilon}");
            let summary = sandbox.run(&format!("simulate {flags} --out t.csv --moves m.csv --json")).json();
            let audit = sandbox.shell(&format!("python3 '{}' t.csv m.csv {}", tool, summary["slots"])).ok();
            assert_eq!(
                audit.stdout.trim(),
                format!("ok: {} updates, {} writes", summary["updates"], summary["writes"]),
                "{flags}"
            );
        }
    }
}
