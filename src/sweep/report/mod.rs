//! One HTML page for a sweep, which has no script and loads nothing; or one table.

mod findings;
mod provenance;
mod results;

use html_escape::encode_text;
use indicatif::HumanCount;
use results::Results;

use super::Folder;
use crate::{
    Registry, Result,
    output::{
        group::in_order,
        matrix::{self, Matrix},
        presentation::Presentation,
        ranking::{self, Ranked},
        stats::{self, Estimate, Point},
        table::Grid,
    },
    plot::{self, Figure, Format, Law, Page, Setting},
    system::notes,
};

/// A longer table starts folded.
const SHORT_TABLE: usize = 16;
/// The width in pixels of the plots for a phone, which style.css shows in place of the wide ones.
const NARROW_WIDTH: f32 = 358.0;

/// Algorithms by workloads, each at its largest N.
pub(crate) fn table(
    folder: &Folder,
    format: matrix::Format,
    presentation: &Presentation,
    registry: &Registry,
) -> Result<String> {
    let records = folder.listed()?;
    let results = Results::new(folder, &records, presentation, registry)?;
    folder.gaps().into_iter().for_each(notes::warn);
    let (columns, shared) = results.columns();
    Ok(Matrix::new(&columns, &shared, presentation).render(format))
}

pub(crate) fn page(folder: &Folder, presentation: &Presentation, registry: &Registry) -> Result<String> {
    let records = folder.listed()?;
    let results = Results::new(folder, &records, presentation, registry)?;
    let sections = [
        ("Findings", findings::html(&results, folder.gaps())),
        ("Plots", plots(&results)),
        ("Ranking", rankings(&results)),
        ("Growth", growth(&results)),
        ("Settings", folded("What was run", &provenance::settings(results.records, results.planned), true)),
        ("Failed runs", provenance::failures(results.records)),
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

fn rankings(results: &Results) -> String {
    let finals = results.finals();
    let tables = finals.iter().enumerate().map(|(index, contest)| {
        let is_unranked = contest.ranking.iter().any(Ranked::met_other_updates);
        let note = if is_unranked { paragraph(ranking::DIFFERENT_UPDATES) } else { String::new() };
        folded(&contest.title(), &(ranking::grid(&contest.ranking, results.presentation).html() + &note), index == 0)
    });
    let caveats = ranking::caveats(finals.iter().flat_map(|contest| &contest.ranking).map(|ranked| &ranked.standing));
    let measured = results.presentation.measure().words();
    paragraph(&format!(
        "Mean {measured} at the largest N, with Student's 95% interval over the seeds. {}",
        caveats.join(" ")
    )) + &tables.collect::<String>()
}

/// The cost against each setting that varies. Only the first starts unfolded.
fn plots(Results { cells, presentation, .. }: &Results) -> String {
    let mut settings: Vec<(Setting, Option<Law>)> = Setting::varied(cells).into_iter().map(|x| (x, None)).collect();
    match settings.first() {
        Some((Setting::N, _)) => settings.insert(1, (Setting::N, Some(Law::TimesLogLog))),
        None => settings.push((Setting::Algorithm, None)),
        Some(_) => {}
    }
    let plots = settings.iter().enumerate().map(|(index, (x, law))| {
        let drawn = |mut figure: Figure| {
            figure.restyle(presentation, &[])?;
            let mut html = String::new();
            for (class, page) in [("wide", Page::default()), ("narrow", Page::of_width(NARROW_WIDTH))] {
                html += &format!(
                    "<div class=\"{class}\">{}</div>\n",
                    String::from_utf8_lossy(&figure.encode(&page, Format::Svg)?)
                );
            }
            Ok(folded(&figure.title, &html, index == 0))
        };
        plot::against(x, cells, *law, &presentation.words())
            .and_then(drawn)
            .unwrap_or_else(|error| paragraph(&format!("No plot against {x}: {error}.")))
    });
    plots.collect()
}

fn growth(Results { contests, presentation, .. }: &Results) -> String {
    let measure = presentation.measure();
    let all: Vec<_> = contests
        .iter()
        .flat_map(|contest| contest.ranking.iter().map(|ranked| (contest.key, &ranked.standing)))
        .collect();
    let mut series = in_order(&all, |(key, standing)| (&key.workload, key.series(), &standing.label));
    series.sort_by_key(|series| &series[0].1.label);
    let rows = series.into_iter().filter_map(|series| {
        let points = series.iter().map(|(key, standing)| Point {
            x: libm::log2(key.n as f64),
            sample: standing.runs.iter().filter_map(|run| Some((run.seed, measure.of(run)?))).collect(),
        });
        let fit: Estimate = stats::fit_power(&points.collect::<Vec<_>>())?;
        let sizes = series.iter().map(|(key, _)| key.n);
        let (key, standing) = series[0];
        // The exponent comes second, so that a phone shows it.
        Some(vec![
            format!("{} on {}", presentation.name(&standing.label), key.workload),
            stats::decimals(fit.value, 2),
            fit.interval_text(),
            key.series(),
            format!("{} to {}", HumanCount(sizes.clone().min()?), HumanCount(sizes.max()?)),
        ])
    });
    let grid = Grid::new(&["series", "p", "95% interval", "ε", "N"], rows);
    if grid.rows.is_empty() {
        return String::new();
    }
    let method = "The exponent p of the least-squares fit of c·logᵖ n to each series. Its bootstrap interval shows how much the seeds move p, \
        not how well that law fits. A fit needs two sizes, and an interval two seeds. It describes the range measured, and proves no asymptotic bound.";
    paragraph(method) + &folded("Exponents", &grid.html(), grid.rows.len() <= SHORT_TABLE)
}
