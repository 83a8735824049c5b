//! What one algorithm, or one way of running it, costs against another.

use std::{
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

use crate::{
    Target, row,
    timing::{Timing, best_ratio, simulate, time_with},
};

/// Two algorithms with their flags, a workload, and the most that the first may take of the second.
const PAIRS: [(&str, &str, &str, f64); 11] = [
    ("skiplist-steered", "pma", "random", 5.0),
    ("steady", "pma", "front", 8.0),
    ("paced", "hindsight", "random", 6.0),
    ("paced", "hindsight", "ruler", 6.0),
    ("pma --block 8", "pma", "front", 1.5),
    ("hindsight --block 8", "hindsight", "random", 1.5),
    ("skiplist --block 8", "skiplist", "random", 1.5),
    ("labels --block 512", "labels", "middle", 1.5),
    ("pma --batch 1024", "pma", "random", 3.0),
    ("hindsight --batch 1024", "hindsight", "random", 3.0),
    ("skiplist --param carry=1", "skiplist", "middle --n 2^20", 25.0),
];
const EXCHANGES: u32 = 200_000;

pub fn compare() {
    for (one, other, workload, most) in PAIRS {
        let run = |flags| simulate(&format!("--no-trace --n 1e6 --workload {workload} --algorithm {flags}")).cpu_only();
        let ratio = best_ratio(if most > 10.0 { 1 } else { 3 }, || [one, other].map(run));
        row(&format!("`{one}` against `{other}` on `{workload}`"), ratio, "×", Target::AtMost(most), "no trace");
    }
    growth();
    program();
}

/// A growing array touches other keys, so its time is taken for each of them.
fn growth() {
    for name in ["pma", "hindsight"] {
        let run = |flags| {
            let timing =
                simulate(&format!("--no-trace --n 1e6 --workload random --algorithm {name}{flags}")).cpu_only();
            Timing { seconds: timing.per_key(), ..timing }
        };
        let ratio = best_ratio(5, || [" --growth 2", ""].map(run));
        row(
            &format!("`{name} --growth 2` against `{name}` on `random`"),
            ratio,
            "×",
            Target::AtMost(1.5),
            "per touched key",
        );
    }
}

/// Against `cat`, which answers each line with itself.
fn program() {
    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join("my-pma");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/program/pma.cpp");
    assert!(Command::new("c++").args(["-O2", "-std=c++17", source, "-o"]).arg(&built).status().unwrap().success());
    let flags =
        format!("simulate --no-trace --workload churn --n 1000 --updates {EXCHANGES} --algorithm mine --program {{}}");
    let named = format!("mine='{}'", built.display());
    let batched = format!("{flags} --batch 1024 --program-batches");
    let seconds = |flags: &str| time_with(flags, named.as_ref()).seconds;
    let turns = [(); 5].map(|()| [seconds(&flags), seconds(&batched), bare_exchanges()]);
    let [single, batched, bare] = [0, 1, 2].map(|index| turns.iter().map(|turn| turn[index]).fold(f64::MAX, f64::min));
    let note = "`churn` at N = 1,000";
    row("an update of a program against a bare exchange", single / bare, "×", Target::AtMost(2.0), note);
    row("the same in a batch of 1,024, against a single one", batched / single, "×", Target::AtMost(0.2), note);
}

fn bare_exchanges() -> f64 {
    let mut echo = Command::new("cat").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = echo.stdin.take().unwrap();
    let mut output = BufReader::new(echo.stdout.take().unwrap());
    let mut line = String::new();
    let started = Instant::now();
    for _ in 0..EXCHANGES {
        line.clear();
        input.write_all(b"insert 123456 789\n").unwrap();
        output.read_line(&mut line).unwrap();
    }
    drop(input);
    echo.wait().unwrap();
    started.elapsed().as_secs_f64()
}
