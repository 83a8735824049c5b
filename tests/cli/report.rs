use crate::support::Sandbox;

#[test]
fn the_report_fits_a_known_exponent_and_loads_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['front']\nn = '2^4..2^8'\nseeds = 2")
        .run("sweep s.toml --out s")
        .ok();
    let mut table = csv::Writer::from_path(sandbox.path("s/edited.csv")).unwrap();
    let runs = sandbox.rows("s/runs.csv");
    table.write_record(runs[0].keys()).unwrap();
    for mut run in runs {
        run.insert("writes_per_update".into(), (3.0 * run["n"].parse::<f64>().unwrap().log2().powf(1.75)).to_string());
        table.write_record(run.values()).unwrap();
    }
    drop(table);
    sandbox.write("s/runs.csv", sandbox.read("s/edited.csv")).run("report s").ok();
    let page =
        sandbox.read("s/report.html").replace("xmlns=\"http://www.w3.org/2000/svg\"", "").replace("href=\"#", "");
    assert!(["Ranking", "Settings", "<svg", ">1.75<"].iter().all(|part| page.contains(part)));
    assert!(["http", "src=", "href=", "<script"].iter().all(|part| !page.contains(part)));
}

#[test]
fn it_opens_with_its_findings_and_titles_each_plot() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['tags', 'forecast', { name = 'skiplist', kappa = [4, 16] }]\nworkloads = ['front']\nn = 300\nepsilon = [1, 0.5]";
    sandbox.write("s.toml", grid).shell("oll sweep s.toml --out s && oll report s").ok();
    let page = sandbox.read("s/report.html");
    let findings = page.split("<h2").nth(1).unwrap();
    assert!(findings.contains("Findings") && findings.contains("those of forecast in 2."));
    assert!(findings.contains("kappa from 4 to 16") && findings.contains("<td>skiplist kappa=4</td>"));
    for link in page.split("href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        assert!(page.contains(&format!("id=\"{link}\"")), "{link}");
    }
    assert!(["ε", "kappa"].iter().all(|x| page.contains(&format!("<h3>Cost against {x}</h3>"))));
    // Each plot is there in two widths.
    assert!(page.matches("<svg").count() == 3 * 2 && !page.contains("Growth"));

    sandbox.shell("oll sweep s.toml --out part --shard 0/2; oll merge part --out m || oll report m").ok();
    assert!(sandbox.read("m/report.html").contains("Only 4 of the sweep's 8 runs"));
}
