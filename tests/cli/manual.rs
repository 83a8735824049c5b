//! The commands in the README, the docs and the help run, from an empty folder and at small sizes.

use std::{fs, path::Path};

use crate::support::{Row, Sandbox, rows};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const COMMANDS: [&str; 14] = [
    "simulate",
    "compare",
    "search",
    "explain",
    "export",
    "inspect",
    "sweep",
    "merge",
    "plot",
    "report",
    "claims",
    "list",
    "completions",
    "man",
];

/// A command with small sizes. The last of a repeated flag counts.
fn shrunk(line: &str) -> String {
    let mut words: Vec<String> =
        line.replace("cargo run --release -- ", "oll ").split(' ').map(str::to_owned).collect();
    for index in 1..words.len() {
        if words[index - 1] == "--n" && !words[index].contains('$') || words[index - 1] == "--max-n" {
            words[index] = "256".into();
        } else if words[index - 1] == "--seeds" {
            words[index] = "2".into();
        }
    }
    let line = words.join(" ");
    let line = if line.starts_with("oll search") && !line.contains("--budget") {
        line.replace("oll search", "oll search --n 256 --budget 100")
    } else {
        line
    };
    let is_claims = line.starts_with("oll claims") && !line.contains("--max-n");
    line.replace("oll claims", if is_claims { "oll claims --seeds 2 --max-n 256" } else { "oll claims --seeds 2" })
}

/// The `sh` blocks of a page, in order. A `toml` block that starts with a file's name is saved as that file.
fn run_page(page: &Path) -> usize {
    let (sandbox, mut commands) = (Sandbox::new(), 0);
    for block in fs::read_to_string(page).unwrap().split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        if let Some(name) = body.strip_prefix("# ").filter(|_| language == "toml").and_then(|body| body.lines().next())
        {
            sandbox.write(name, body);
        } else if language == "sh" {
            let lines: Vec<String> = body
                .lines()
                .map(shrunk)
                .filter(|line| !line.starts_with("cargo ") && !line.starts_with("pip "))
                .collect();
            commands += lines.len();
            let outcome = sandbox.shell(&lines.join("\n"));
            assert_eq!(outcome.status, Some(0), "{}:\n{body}\n{}", page.display(), outcome.stderr);
        }
    }
    commands
}

#[test]
fn the_commands_in_the_docs_run() {
    assert!(run_page(&Path::new(ROOT).join("README.md")) >= 5);
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    assert!(pages.map(|page| run_page(&page.unwrap().path())).sum::<usize>() >= 20);
}

#[test]
fn every_link_in_the_docs_leads_somewhere() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|page| page.unwrap().path());
    for page in pages.chain([Path::new(ROOT).join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for target in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                target.starts_with("http") || page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_command_has_examples_in_its_help_that_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("orders.csv", "id,created_at\n1,2024-05-01\n2,2023-01-09\n")
        .write("my-grid.toml", "workloads = ['front']\nn = 50");
    sandbox.shell("oll simulate --workload front --n 50 --out trace.csv; for i in 1 2 3; do oll sweep my-grid.toml --out shard-$i --shard $i/4; done").ok();
    for command in COMMANDS {
        let help = sandbox.run(&format!("{command} --help")).ok().stdout;
        let examples: Vec<String> =
            help.lines().filter(|line| line.starts_with("  oll ")).map(|line| shrunk(line.trim())).collect();
        assert!(!examples.is_empty(), "{command}");
        sandbox.shell(&examples.join("\n")).ok();
    }
    assert!(sandbox.read("oll.bash").contains("--epsilon") && sandbox.read("oll.1").contains(".TH oll 1"));
    assert_eq!(sandbox.files("man1").len(), COMMANDS.len() + 1);
}

fn read(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

fn table_in<'a>(page: &'a str, start: &str) -> Vec<Vec<&'a str>> {
    let lines = page.lines().skip_while(|line| !line.starts_with(start));
    lines.take_while(|line| line.starts_with('|')).map(|line| line.split('|').map(str::trim).collect()).collect()
}

#[test]
fn the_growing_table_in_the_readme_has_the_best_setting_of_each_in_the_results() {
    let (results, readme) = (rows(&read("results/growing.csv")), read("README.md"));
    let table = table_in(&readme, "| writes per update, growing |");
    assert!(table.len() > 5);
    for line in &table[2..] {
        let mut best = std::collections::BTreeMap::<&str, f64>::new();
        for row in results.iter().filter(|row| format!("`{}`", row["algorithm"]) == line[1] && row["growth"] == "2.0") {
            let least = best.entry(&row["workload"]).or_insert(f64::MAX);
            *least = least.min(row["mean"].parse().unwrap());
        }
        let mean = (best.values().product::<f64>() / best["random"]).powf(1.0 / 17.0);
        let measured = [mean, best["seph-blog1"], best["word"], best["scheduled"], best["rate"], best["random"]];
        for (cell, figure) in line[2..].iter().zip(measured) {
            let places = cell.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            assert_eq!((*cell, best.len()), (format!("{figure:.places$}").as_str(), 18), "{}", line[1]);
        }
    }
}

#[test]
fn the_table_in_the_readme_is_that_of_the_results() {
    let results = ["headline", "real", "streams"].map(|name| rows(&read(&format!("results/{name}.csv")))).concat();
    let columns = [
        ("`front`", "front", "mean"),
        ("`random`", "random", "mean"),
        ("`delete-max`", "delete-max", "mean"),
        ("a blog post", "seph-blog1", "mean"),
        ("words", "word", "mean"),
        ("flight times", "scheduled", "mean"),
        ("exchange rates", "rate", "mean"),
        ("worst update, blog post", "seph-blog1", "max_writes"),
    ];
    let readme = read("README.md");
    let table = table_in(&readme, "| writes per update, told N |");
    assert_eq!(table[0][2..table[0].len() - 1], columns.map(|column| column.0));
    assert!(table.len() > 5);
    for line in &table[2..] {
        for (cell, (title, workload, field)) in line[2..].iter().zip(columns) {
            let is_it = |row: &&Row| {
                format!("`{}`", row["label"]) == line[1] && row["workload"] == workload && row["epsilon"] == "1.0"
            };
            let largest = results.iter().filter(is_it).max_by_key(|row| row["n"].parse::<u64>().unwrap());
            let places = cell.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            let measured = largest.map(|row| format!("{:.places$}", row[field].parse::<f64>().unwrap()));
            assert_eq!(cell.replace(',', ""), measured.unwrap_or_default(), "{} on {title}", line[1]);
        }
    }
}

#[cfg(unix)]
#[test]
fn the_readme_shows_what_its_example_prints() {
    let (sandbox, readme) = (Sandbox::new(), read("README.md"));
    let example = readme.lines().filter(|line| line.contains("orders.csv")).collect::<Vec<_>>().join("\n");
    let printed = sandbox.shell(&example).ok().stdout;
    let rows: Vec<&str> = printed.lines().filter(|line| line.starts_with("   ")).collect();
    assert_eq!(rows.len(), 6);
    for row in rows {
        let (before_the_seconds, _) = row.rsplit_once(' ').unwrap();
        assert!(readme.contains(before_the_seconds), "{row}");
    }
}
