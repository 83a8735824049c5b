use crate::support::Sandbox;

#[test]
fn every_verdict_follows_from_its_interval() {
    let sandbox = Sandbox::new();
    let report = sandbox.run("claims --max-n 1024 --seeds 3 --kappa 1,4 --json").json();
    let claims = report["claims"].as_array().unwrap();
    assert!(claims[0]["findings"].as_array().unwrap().iter().all(|finding| finding["verdict"] == "consistent"));
    assert_eq!(claims[6]["name"], "total cost");
    let judged = claims[1..19].iter().filter(|claim| !claim["name"].as_str().unwrap().starts_with("charges"));
    for finding in judged.flat_map(|claim| claim["findings"].as_array().unwrap()) {
        let claims_growth =
            ["drifts", "outgrows"].iter().any(|word| finding["case"].as_str().unwrap().starts_with(word));
        let grows = match (finding["ci_low"].as_f64().unwrap(), finding["ci_high"].as_f64().unwrap()) {
            (low, _) if low > finding["margin"].as_f64().unwrap() => Some(true),
            (_, high) if high <= 0.25 => Some(false),
            _ => None,
        };
        assert_eq!(
            finding["verdict"],
            grows.map_or("undecided", |grows| if grows == claims_growth { "consistent" } else { "inconsistent" })
        );
    }
    let kappas: Vec<_> =
        claims[4]["findings"].as_array().unwrap().iter().map(|finding| finding["kappa"].as_f64().unwrap()).collect();
    assert_eq!(kappas, [1.0, 4.0]);
}

#[test]
fn one_seed_decides_no_growth() {
    let text = Sandbox::new().run("claims --max-n 256 --seeds 1 --kappa 4").ok().stdout;
    assert!(
        text.contains("undecided") && !text.contains("inconsistent") && text.contains("can neither prove nor refute")
    );
}

#[test]
fn no_control_is_rejected_and_the_known_excess_is_found() {
    let report = Sandbox::new().run("claims --max-n 2^13 --seeds 3 --kappa 1 --json").json();
    let controls: Vec<_> =
        report["claims"].as_array().unwrap().iter().filter(|claim| claim["control"] == true).collect();
    let names: Vec<_> = controls.iter().map(|claim| claim["name"].as_str().unwrap()).collect();
    assert_eq!(names[..4], ["total cost of pma", "total cost of zeno", "total cost of tags", "a known excess"]);
    assert!(
        controls
            .iter()
            .flat_map(|claim| claim["findings"].as_array().unwrap())
            .all(|finding| finding["verdict"] != "inconsistent")
    );
    assert_eq!(controls[3]["findings"][0]["verdict"], "consistent");
}

#[test]
fn one_claim_runs_alone_under_a_given_reading() {
    let sandbox = Sandbox::new();
    let flags = "--claim 20,21 --max-n 1024 --seeds 2 --param carry=1 --gamma 0.25 --workload random";
    let report = sandbox.run(&format!("claims {flags} --json")).json();
    let [cost, loss] = &report["claims"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&cost["number"], &loss["name"]), (&20.into(), &"loss per level".into()));
    assert_eq!(cost["findings"].as_array().unwrap().len(), 1);
    assert_eq!(cost["findings"][0]["case"], "random, carry=1, γ = 0.25");

    // Its first point is κ = 1, over levels 5 to 8.
    let level_cost = |seed| {
        let run = sandbox.summary(&format!(
            "--workload random -n 1024 --algorithm 'skiplist carry=1 gamma=0.25 kappa=1' --seed {seed}"
        ));
        (5..=8).map(|level| run["writes_by_level"][level.to_string()].as_f64().unwrap_or(0.0)).sum::<f64>() / 4096.0
    };
    assert!(
        (cost["findings"][0]["points"][0][1].as_f64().unwrap() - (level_cost(1) + level_cost(2)) / 2.0).abs() < 1e-9
    );
    for (flags, part) in [
        ("--claim 99", "1 to 22"),
        ("--claim cost", "did you mean"),
        ("--workload squeeze", "oblivious"),
        ("--param carry=3", "carry"),
    ] {
        sandbox.run(&format!("claims {flags}")).fails(2, &[part]);
    }
}
