//! The speed and memory targets, as ratios within one run. docs/performance.md has the method and the figures.
//!
//!     cargo bench --bench targets                     everything, in about half an hour
//!     cargo bench --bench targets -- speed memory     some groups
//!
//! The editing traces are read from the folder that `OLL_DATA` names; see docs/data.md.
//! The yardstick is a plain even spread of 4,096 keys in cache, timed before and after each command.
//! `OLL_BASELINE` names the binary that the group `baseline` compares with. Its target is set against commit 19178d4.

#[path = "../../tests/support/data.rs"]
mod data;
mod labels;
mod overheads;
mod timing;
mod yardstick;

use std::{
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use timing::{OLL, Timing, beside_yardstick, best_ratio, median, middle, simulate, time_program, time_with};

const WORKLOADS: [&str; 3] = ["front", "random", "delete-max"];
const GROUPS: [(&str, fn()); 12] = [
    ("speed", speed),
    ("steered", steered),
    ("baseline", baseline),
    ("rivals", rivals),
    ("forecast", forecast),
    ("memory", memory),
    ("reading", reading),
    ("sweep", sweep),
    ("reference", reference),
    ("scale", scale),
    ("labels", labels::compare),
    ("overheads", overheads::compare),
];

fn skiplist(workload: &str) -> Timing {
    beside_yardstick(&format!("--workload {workload} --n 1e6"))
}

/// A long run of `skiplist`, and the mean of the default runs at N = 10⁶ just before and after it.
/// A shared machine's speed drifts over minutes, so runs that are further apart do not compare.
fn beside_default(workload: &str, flags: &str, measure: fn(Timing) -> f64) -> (Timing, f64) {
    let default = || measure(skiplist(workload)).midpoint(measure(skiplist(workload)));
    let (before, long) = (default(), simulate(&format!("--workload {workload} {flags}")));
    (long, before.midpoint(default()))
}

enum Target {
    AtMost(f64),
    AtLeast(f64),
}

fn row(what: &str, measured: f64, unit: &str, target: Target, detail: &str) {
    let (bound, met) = match target {
        Target::AtMost(most) => (format!("≤ {most}{unit}"), measured <= most),
        Target::AtLeast(least) => (format!("≥ {least}{unit}"), measured >= least),
    };
    println!("| {what} | {measured:.2}{unit} | {bound} | {} | {detail} |", if met { "yes" } else { "**no**" });
}

fn algorithms() -> Vec<String> {
    oll::Registry::builtin().iter().map(|algorithm| algorithm.name().to_owned()).collect()
}

fn per_key_row(what: &str, runs: &[Timing], most: f64) {
    let of = |measure: fn(Timing) -> f64| middle(runs.iter().copied().map(measure));
    let detail = format!(
        "{:.2} s; {:.1} ns against {:.1}",
        of(|run| run.seconds),
        1e9 * of(Timing::per_key),
        1e9 * of(|run| run.yardstick)
    );
    row(
        &format!("{what}, per touched key, against the even spread"),
        of(Timing::against_yardstick),
        "×",
        Target::AtMost(most),
        &detail,
    );
}

fn speed() {
    let base = WORKLOADS.map(|workload| [(); 5].map(|()| skiplist(workload)));
    for (workload, runs) in WORKLOADS.iter().zip(&base) {
        per_key_row(&format!("`skiplist` on `{workload}`"), runs, 3.0);
    }
    // A few percent of a long run can be lost in a machine's noise. So the time that 10⁶ rows
    // take is measured on a short list, where they are most of the run.
    let short = "--workload churn --n 8 --updates 1e6 --algorithm skiplist-drift";
    let rows = median(9, || simulate(short).seconds - simulate(&format!("{short} --no-trace")).seconds);
    let shortest = base.iter().flatten().map(|run| run.seconds).fold(f64::MAX, f64::min);
    row(
        "writing 10⁶ rows of `skiplist`, of its shortest run",
        100.0 * rows / shortest,
        "%",
        Target::AtMost(10.0),
        &format!("{rows:.2} s"),
    );
    let ratio = best_ratio(5, || ["", " --no-trace"].map(|flag| simulate(&format!("--workload random --n 1e6{flag}"))));
    row(
        "writing the trace of `skiplist` on `random`, by difference",
        100.0 * (1.0 - 1.0 / ratio),
        "%",
        Target::AtMost(10.0),
        "best of 5 each",
    );
}

fn steered() {
    let both = || {
        ["skiplist-steered", "skiplist"].map(|name| simulate(&format!("--workload front --n 1e6 --algorithm {name}")))
    };
    row(
        "`skiplist-steered` against `skiplist` on `front`",
        best_ratio(5, both),
        "×",
        Target::AtMost(0.2),
        "best of 5 each",
    );
}

/// CPU time against another build of `oll`.
fn baseline() {
    let Some(other) = std::env::var_os("OLL_BASELINE") else {
        return println!("| `skiplist` against another build | not measured | | | OLL_BASELINE names none |");
    };
    for workload in WORKLOADS {
        let line = format!("simulate --workload {workload} --n 1e6");
        let both =
            || [OLL.as_ref(), other.as_ref()].map(|program| time_program(program, &line, Path::new("")).cpu_only());
        row(
            &format!("CPU time of `skiplist` on `{workload}`, against the other build"),
            best_ratio(5, both),
            "×",
            Target::AtMost(0.8),
            "best of 5 each",
        );
    }
}

fn rivals() {
    for (name, most) in [("pma", 2.0), ("apma", 10.0), ("zeno", 10.0), ("seesaw", 10.0), ("tags", 10.0)] {
        per_key_row(
            &format!("`{name}` on `front`"),
            &[(); 5].map(|()| beside_yardstick(&format!("--workload front --n 1e6 --algorithm {name}"))),
            most,
        );
    }
}

/// Each with its file, if that is here.
fn editing_traces() -> [(&'static str, Option<PathBuf>); 4] {
    ["friendsforever_flat", "sveltecomponent", "seph-blog1", "json-crdt-patch"].map(|name| {
        (name, data::path(env!("CARGO_MANIFEST_DIR"), &format!("traces/{name}.json.gz")).canonicalize().ok())
    })
}

fn forecast() {
    let against = |pair: [&str; 2], what: &str, flags: &str, file: &Path, most| {
        let both = || pair.map(|name| time_with(&format!("simulate --algorithm {name} {flags}"), file));
        row(
            &format!("`{}` against `{}` on `{what}`", pair[0], pair[1]),
            best_ratio(15, both),
            "×",
            Target::AtMost(most),
            "best of 15 each",
        );
    };
    let (old, new) = (["forecast", "pma"], ["hindsight", "forecast"]);
    for (pair, workload, most) in
        [(old, "front", 1.0), (old, "random", 2.0), (new, "front", 2.0), (new, "random", 2.0), (new, "bursts", 2.0)]
    {
        against(pair, workload, &format!("--workload {workload} --n 1e6"), Path::new(""), most);
    }
    for (name, file) in editing_traces() {
        match file {
            Some(file) => [(old, 1.0), (new, 2.0)]
                .into_iter()
                .for_each(|(pair, most)| against(pair, name, "--replay {}", &file, most)),
            None => println!("| `forecast` and `hindsight` on `{name}` | not measured | | | the file is not here |"),
        }
    }
}

fn memory() {
    for name in algorithms() {
        let peak = |workload| simulate(&format!("--workload {workload} --n 1e6 --algorithm {name}")).peak_bytes;
        row(
            &format!("peak memory of `{name}`"),
            WORKLOADS.map(peak).into_iter().fold(0.0, f64::max) / 1e6,
            " MB",
            Target::AtMost(84.0),
            "most of the three workloads",
        );
    }
    let peak = |updates| simulate(&format!("--workload churn --n 1e5 --updates {updates} --every 1000")).peak_bytes;
    row(
        "peak memory of `skiplist` at N = 10⁵ after 3 × 10⁶ updates",
        peak("3e6") / 1e5,
        " B/key",
        Target::AtMost(150.0),
        &format!("{:.0} after 10⁵", peak("1e5") / 1e5),
    );
}

fn scratch(name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, content).unwrap();
    path
}

fn reading() {
    type Line = fn(u64) -> String;
    let kinds: [(&str, &str, Line); 7] = [
        ("an edge list", "# edges", |row| format!("{} {}", row * 7_919 % 100_003, row % 977)),
        ("a printed table", "| key |\n|---|", |row| format!("| ${}.50 |", row * 7_919 % 1_000_003)),
        ("numbered names", "key", |row| format!("user{:07}", row * 7_919 % 1_000_003)),
        ("nested JSON", "", |row| format!("{{\"doc\": {{\"id\": {}}}}}", row * 7_919 % 1_000_003)),
        ("updates by rank", "op,rank", |row| format!("insert,{}", row / 2)),
        ("numeric keys", "key", |row| format!("{}.5", row * 7_919 % 1_000_003)),
        ("date keys", "key", |row| {
            format!("{:02}.{:02}.{} 10:{:02}", 1 + row % 28, 1 + row % 12, 1900 + row % 101, row % 59)
        }),
    ];
    for (what, header, line) in kinds {
        let file = |rows: u64| {
            let mut text = format!("{header}\n");
            (0..rows).for_each(|row| writeln!(text, "{}", line(row)).unwrap());
            scratch(&format!("{rows}.csv"), &text)
        };
        scaling(what, "", ROWS.map(file));
    }
    let keys = |rows: u64| (0..rows).map(|row| row * 7_919 % 1_000_003);
    let sosd = |rows| [rows].into_iter().chain(keys(rows)).flat_map(u64::to_le_bytes).collect::<Vec<u8>>();
    scaling(
        "SOSD in zstd",
        "",
        ROWS.map(|rows| scratch(&format!("{rows}.zst"), zstd::encode_all(&sosd(rows)[..], 1).unwrap())),
    );
    let parquet = |rows| {
        let path = scratch(&format!("{rows}.parquet"), "");
        time_with(&format!("export --workload random --n {rows} --out {{}}"), &path);
        path
    };
    scaling("Parquet", "--key rank", ROWS.map(parquet));
}

const ROWS: [u64; 2] = [2_000_000, 200_000];

fn scaling(what: &str, flags: &str, files: [PathBuf; 2]) {
    let line = format!("export --replay {{}} --updates 1 {flags}");
    let ratio = best_ratio(3, || files.each_ref().map(|file| time_with(line.trim_end(), file)));
    row(&format!("reading 2 × 10⁶ rows against 2 × 10⁵, {what}"), ratio, "×", Target::AtMost(15.0), "best of 3 each");
}

fn sweep() {
    let grid = scratch("equal.toml", "algorithms = ['skiplist']\nworkloads = ['random']\nn = 3e4\nseeds = 64");
    let ratio = best_ratio(5, || [1, 2].map(|jobs| time_with(&format!("sweep {{}} --out out --jobs {jobs}"), &grid)));
    row("a sweep of 64 equal runs, two jobs against one", ratio, "×", Target::AtLeast(1.7), "best of 5 each");
}

fn reference() {
    for workload in WORKLOADS {
        let (slow, fast) = beside_default(workload, "--n 1e6 --engine reference", |run| run.seconds);
        let detail = format!("{:.0} s; {:.0} ns per touched key", slow.seconds, 1e9 * slow.per_key());
        let ratio = slow.seconds / fast;
        row(
            &format!("`skiplist` on `{workload}`, against the reference engine"),
            ratio,
            "×",
            Target::AtLeast(10.0),
            &detail,
        );
    }
}

fn scale() {
    for workload in WORKLOADS {
        let (large, small) = beside_default(workload, "--n 1e7", Timing::per_key);
        let detail =
            format!("{:.0} s; {:.1} ns; {:.0} MB", large.seconds, 1e9 * large.per_key(), large.peak_bytes / 1e6);
        let ratio = large.per_key() / small;
        row(
            &format!("`skiplist` on `{workload}`, per touched key, 10⁷ against 10⁶"),
            ratio,
            "×",
            Target::AtMost(1.3),
            &detail,
        );
    }
    for (name, workload) in [
        ("pma", "front"),
        ("pma", "random"),
        ("forecast", "front"),
        ("forecast", "random"),
        ("hindsight", "bursts"),
        ("skiplist-steered", "front"),
    ] {
        let run = simulate(&format!("--workload {workload} --n 1e8 --algorithm {name} --no-trace"));
        let detail = format!("{:.0} s; {:.2} keys touched per update", run.seconds, run.touched / 1e8);
        row(
            &format!("peak memory of `{name}` on `{workload}` at N = 10⁸"),
            run.peak_bytes / 1e8,
            " B/key",
            Target::AtMost(64.0),
            &detail,
        );
    }
}

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let known = GROUPS.map(|(name, _)| name);
    assert!(named.iter().all(|name| known.contains(&name.as_str())), "the groups are {known:?}");
    // `cargo test --all-targets` runs this too, without the flag.
    if std::env::args().any(|word| word == "--bench") {
        println!("| at N = 10⁶ and ε = 1, unless stated | measured | target | met | detail |\n|---|--:|--:|---|---|");
        GROUPS
            .iter()
            .filter(|(name, _)| named.is_empty() || named.iter().any(|named| named == name))
            .for_each(|(_, group)| group());
    }
}
