//! A flag that has no effect is named in a warning.

use crate::support::Sandbox;

#[test]
fn in_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['skiplist']\nworkloads = ['front']\nn = [20, 40]");
    sandbox.write("c.toml", "workload = 'front'\nn = 9").write("k.jsonl", "{\"key\": \"b\"}\n{\"key\": \"a\"}\n");
    sandbox.write("text.json", r#"{"startContent": "", "endContent": "a", "txns": [{"patches": [[0, 0, "a"]]}]}"#);
    sandbox.shell("oll sweep s.toml --out s; oll simulate --config c.toml --out t.csv").ok();
    let cases: [(&str, &[&str]); 16] = [
        ("plot t.csv", &["--updates 100", "--algorithm pma", "--seed 2", "--x n", "--check", "--key a", "--n 5"]),
        ("plot s --n 20", &["--param kappa=16", "--steps 1..2", "--engine fast", "--densities 0..0.5", "--prefill 1"]),
        ("plot --config c.toml", &["--log-slots", "--x kappa"]),
        ("simulate --config c.toml --no-trace", &["--every 5", "--key a", "--prediction-error 1"]),
        ("simulate --config c.toml --algorithm tags", &["--epsilon 0.5", "--engine reference"]),
        ("simulate --config c.toml --algorithm skiplist-drift", &["--param kappa=2"]),
        ("compare --config c.toml --epsilon 0.5 --engine fast --param kappa=2", &["--no-trace"]),
        ("explain --config c.toml", &["--every 2", "--json", "--moves m.csv", "--engine fast"]),
        ("export --config c.toml --seed 2", &["--epsilon 0.5"]),
        ("export --replay k.jsonl --key key", &["--seed 2", "--delimiter tab", "--header true", "--decimal comma"]),
        ("inspect text.json", &["--key a", "--key-type int", "--op none", "--date-format %Y"]),
        ("inspect t.csv --delimiter comma --header true", &["--decimal point"]),
        ("sweep s.toml --out s", &["--every 5"]),
        ("compare --config c.toml --json", &["--causes"]),
        (
            "compare --config c.toml --algorithm 'pma grow=1,learned prediction_error=1'",
            &["--param grow=2", "--prediction-error 2"],
        ),
        ("export --replay k.jsonl", &["--replay t.csv", "--check"]),
    ];
    for (line, flags) in cases {
        assert!(!sandbox.run(line).ok().stderr.contains("no effect"), "{line}");
        for flag in flags {
            let (said, name) = (sandbox.run(&format!("{line} {flag}")).ok().stderr, flag.split(' ').next().unwrap());
            let is_warning = |text: &str| {
                text.starts_with("warning: ") && text.contains("no effect") && text.contains(&format!("{name} "))
            };
            assert!(said.lines().any(is_warning), "{line} {flag}: {said}");
        }
    }
}

#[test]
fn in_a_sweep_file() {
    let sandbox = Sandbox::new();
    let said = |line: &str| {
        sandbox.write("s.toml", format!("algorithms = ['tags']\nworkloads = [{{ name = 'front', n = 9 }}]\n{line}"));
        sandbox.run("sweep s.toml --out s").ok().stderr
    };
    assert_eq!(said("check = true\nprefill = 1\ntraces = true\nevery = 2"), "");
    for line in
        ["engine = 'fast'", "key = 'a'", "train = 5", "every = 2", "epsilon = 0.5", "prediction_error = 1", "n = 5"]
    {
        let key = line.split(' ').next().unwrap();
        assert!(said(line).starts_with(&format!("warning: s.toml: line 3: `{key}` has no effect")), "{line}");
    }
    sandbox.write("s.toml", "algorithms = ['skiplist-drift kappa=2']\nworkloads = ['front']\nn = 9");
    assert!(sandbox.run("sweep s.toml --out s").ok().stderr.contains("`kappa` has no effect on skiplist-drift"));
}
