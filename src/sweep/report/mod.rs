//! One HTML page for a sweep. It has no script, and loads nothing.

mod findings;
mod record;

use html_escape::encode_text;
use indicatif::HumanCount;

use super::{Folder, tables};
use crate::{
    Descriptor, Registry, Result,
    message::bad_input,
    output::{
        group::in_order,
        ranking::{self, Ranked, Standing},
        stats::{self, Estimate, Point},
        table::Grid,
    },
    plot::{self, Cell, Figure, Format, Law, Page, SeriesName, Setting, Spread},
};

/// A longer table starts folded.
const SHORT_TABLE: usize = 16;

/// A cell, with its runs that succeeded.
type Measured<'a> = (&'a Cell, Standing<'a>);
/// The algorithms of one workload and ε at its largest N, under a title that says so.
type Contest<'a> = (String, Vec<Ranked<'a>>);

pub(crate) fn page(folder: &Folder, registry: &Registry) -> Result<String> {
    let records = folder.listed()?;
    if records.is_empty() {
        return Err(bad_input!("{} has no runs; make them with `oll sweep`", folder.runs_csv().display()));
    }
    let with_cell = |records: &Vec<_>| {
        let standing = tables::standing(records)?;
        let super::Record { key, .. } = records[0];
        let cell = Cell {
            name: SeriesName::stored(&key.label, standing.runs[0].params.clone()),
            workload: key.workload.clone(),
            n: key.n,
            epsilon: key.epsilon,
            epsilon_rule: key.epsilon_rule.clone(),
            seed: None,
            cost: standing.cost(),
            spread: Spread::default(),
        };
        Some((cell, standing))
    };
    let (mut cells, standings): (Vec<Cell>, Vec<Standing>) =
        tables::cells(&records).iter().filter_map(with_cell).unzip();
    plot::name_parameters(cells.iter_mut().map(|cell| &mut cell.name), registry);
    let measured = cells.iter().zip(standings).map(|(cell, standing)| {
        let label_space = registry.get(&cell.name.algorithm).ok().and_then(Descriptor::label_space);
        (cell, Standing { label: cell.name.to_string(), label_space, ..standing })
    });
    let measured: Vec<Measured> = measured.collect();
    let grids = folder.grids()?;
    let adaptive: Vec<&str> = grids
        .iter()
        .flat_map(|grid| &grid.inputs)
        .filter(|input| input.is_adaptive)
        .map(|input| &*input.name)
        .collect();
    let contests = contests(&measured, &adaptive);

    let planned = grids.iter().map(|grid| grid.size()).max();
    let sections = [
        ("Findings", findings::html(&contests, &cells, &records, planned)),
        ("Plots", plots(&cells)),
        ("Ranking", rankings(&contests)),
        ("Growth", growth(&measured)),
        ("Settings", folded("What was run", &record::settings(&records, planned), true)),
        ("Failed runs", record::failures(&records)),
    ];
    let sections = sections.iter().filter(|(_, html)| !html.is_empty()).map(|(title, html)| {
        let id = title.to_lowercase().replace(' ', "-");
        (format!("<a href=\"#{id}\">{title}</a>\n"), format!("<h2 id=\"{id}\">{title}</h2>\n{html}"))
    });
    let (links, body): (String, String) = sections.unzip();
    let style = include_str!("style.css");
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>oll sweep report</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>Online list labeling: sweep report</h1>\n\
         <nav>\n{links}</nav>\n{body}</body>\n</html>\n"
    ))
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", encode_text(text))
}

fn folded(title: &str, html: &str, is_open: bool) -> String {
    let open = if is_open { " open" } else { "" };
    format!("<details{open}><summary><h3>{}</h3></summary>\n{html}</details>\n", encode_text(title))
}

fn contests<'a>(measured: &[Measured<'a>], adaptive: &[&str]) -> Vec<Contest<'a>> {
    let contests = in_order(measured, |(cell, _)| (&cell.workload, cell.series())).into_iter().map(|group| {
        let n = group.iter().map(|(cell, _)| cell.n).max().unwrap_or(0);
        let cell = group[0].0;
        let largest = group.iter().filter(|(cell, _)| cell.n == n).map(|(_, standing)| standing.clone());
        (
            format!("{}, ε = {}, N = {}", cell.workload, cell.series(), HumanCount(n)),
            ranking::rank(largest.collect(), !adaptive.contains(&cell.workload.as_str())),
        )
    });
    contests.collect()
}

fn rankings(contests: &[Contest]) -> String {
    let tables = contests.iter().enumerate().map(|(index, (title, ranking))| {
        let is_unranked = ranking.iter().any(|ranked| ranked.place.is_none() && !ranked.standing.is_apart());
        let note = if is_unranked { paragraph(ranking::DIFFERENT_UPDATES) } else { String::new() };
        folded(title, &(ranking::grid(ranking).html() + &note), index == 0)
    });
    let caveats = ranking::caveats(contests.iter().flat_map(|(_, ranking)| ranking).map(|ranked| &ranked.standing));
    paragraph(&format!(
        "Mean writes per update at the largest N, with Student's 95% interval over the seeds. {}",
        caveats.join(" ")
    )) + &tables.collect::<String>()
}

/// The cost against each setting that varies. Only the first starts unfolded.
fn plots(cells: &[Cell]) -> String {
    let mut settings: Vec<(Setting, Option<Law>)> = Setting::varied(cells).into_iter().map(|x| (x, None)).collect();
    match settings.first() {
        Some((Setting::N, _)) => settings.insert(1, (Setting::N, Some(Law::TimesLogLog))),
        None => settings.push((Setting::Algorithm, None)),
        Some(_) => {}
    }
    let plots = settings.iter().enumerate().map(|(index, (x, law))| {
        let drawn = |figure: Figure| {
            let svg = figure.encode(&Page::default(), Format::Svg)?;
            Ok(folded(&figure.title, &String::from_utf8_lossy(&svg), index == 0))
        };
        plot::against(x, cells, *law)
            .and_then(drawn)
            .unwrap_or_else(|error| paragraph(&format!("No plot against {x}: {error}.")))
    });
    plots.collect()
}

fn growth(measured: &[Measured]) -> String {
    let series = in_order(measured, |(cell, standing)| (&cell.workload, cell.series(), &standing.label));
    let rows = series.into_iter().filter_map(|series| {
        let point = |(cell, standing): &&Measured| Point {
            x: libm::log2(cell.n as f64),
            sample: standing.runs.iter().map(|run| (run.seed, run.writes_per_update)).collect(),
        };
        let fit: Estimate = stats::fit_power(&series.iter().map(point).collect::<Vec<_>>())?;
        let sizes = series.iter().map(|(cell, _)| cell.n);
        let (cell, standing) = series[0];
        let range = format!("{} to {}", HumanCount(sizes.clone().min()?), HumanCount(sizes.max()?));
        Some(vec![
            standing.label.clone(),
            cell.workload.clone(),
            cell.series(),
            range,
            stats::decimals(fit.value, 2),
            fit.interval_text(),
        ])
    });
    let grid = Grid::new(&["algorithm", "workload", "ε", "N", "p", "95% interval"], rows);
    if grid.rows.is_empty() {
        return String::new();
    }
    let method = "The exponent p of the least-squares fit of c·logᵖ n to each series. Its bootstrap interval shows how much the seeds move p, \
        not how well that law fits. A fit needs two sizes, and an interval two seeds. It describes the range measured, and proves no asymptotic bound.";
    paragraph(method) + &folded("Exponents", &grid.html(), grid.rows.len() <= SHORT_TABLE)
}
