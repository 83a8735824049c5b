//! One HTML page for a sweep, which has no script and loads nothing; or one table.

mod findings;
mod provenance;
mod results;

use html_escape::encode_text;
use indicatif::HumanCount;
pub(crate) use results::Results;

use crate::{
    output::{
        caveats::{self, Titled},
        group::in_order,
        matrix::{self, Matrix},
        measure::Measure,
        ranking_tables,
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
pub(crate) fn table(results: &Results, format: matrix::Format) -> String {
    let (columns, shared) = results.columns();
    results.gaps.iter().chain(&caveats::of_gaps(&columns, &results.basis)).for_each(notes::warn);
    Matrix::new(&columns, &shared, &results.basis).render(format)
}

pub(crate) fn page(results: &Results) -> String {
    let sections = [
        ("Findings", findings::html(results)),
        ("Plots", plots(results)),
        ("Ranking", rankings(results)),
        ("Growth", growth(results)),
        (
            "Settings",
            folded("What was run", &provenance::settings(results.records, results.planned, results.programs), true),
        ),
        ("Failed runs", provenance::failures(results.records)),
    ];
    let sections = sections.iter().filter(|(_, html)| !html.is_empty()).map(|(title, html)| {
        let id = title.to_lowercase().replace(' ', "-");
        (format!("<a href=\"#{id}\">{title}</a>\n"), format!("<h2 id=\"{id}\">{title}</h2>\n{html}"))
    });
    let (links, body): (String, String) = sections.unzip();
    let style = include_str!("style.css");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>oll sweep report</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>Online list labeling: sweep report</h1>\n\
         <nav>\n{links}</nav>\n{body}</body>\n</html>\n"
    )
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
        let note =
            if contest.ranking.venue.has_same_updates { String::new() } else { paragraph(caveats::DIFFERENT_UPDATES) };
        folded(&contest.title(), &(ranking_tables::grid(&contest.ranking, &results.basis).html() + &note), index == 0)
    });
    let titled: Vec<Titled> = finals.iter().map(|contest| (contest.title(), &contest.ranking)).collect();
    let mut notes = caveats::of_fairness(&titled);
    notes.extend(caveats::of_time(&titled));
    let measured = results.basis.measured();
    let method = format!("Mean {measured} at the largest N, with Student's 95% interval over the seeds.");
    paragraph(&format!("{method} {}", notes.join(" "))) + &tables.collect::<String>()
}

/// The cost against each setting that varies. Only the first starts unfolded.
fn plots(results: &Results) -> String {
    let basis = &results.basis;
    let cells = &results.cells(|row| row.shown());
    let mut settings: Vec<(Setting, Option<Law>)> = Setting::varied(cells).into_iter().map(|x| (x, None)).collect();
    match settings.first() {
        // The paper's bound is one on the writes, and says nothing of a ratio.
        Some((Setting::N, _)) if basis.baseline.is_none() && basis.measure == Measure::writes() => {
            settings.insert(1, (Setting::N, Some(Law::TimesLogLog)))
        }
        None => settings.push((Setting::Algorithm, None)),
        Some(_) => {}
    }
    let has_curves = settings.iter().any(|(x, _)| *x == Setting::Epsilon);
    if has_curves && basis.measure != Measure::space() && cells.iter().any(|cell| cell.space.is_some()) {
        settings.push((Setting::Space, None));
    }
    let plots = settings.iter().enumerate().map(|(index, (x, law))| {
        let drawn = |mut figure: Figure| {
            figure.restyle(basis.presentation, &[])?;
            let mut html = String::new();
            for (class, page) in [("wide", Page::default()), ("narrow", Page::of_width(NARROW_WIDTH))] {
                html += &format!(
                    "<div class=\"{class}\">{}</div>\n",
                    String::from_utf8_lossy(&figure.encode(&page, Format::Svg)?)
                );
            }
            Ok(folded(&figure.title, &html, index == 0))
        };
        plot::against(x, cells, *law, basis)
            .and_then(drawn)
            .unwrap_or_else(|error| paragraph(&format!("No plot against {x}: {error}.")))
    });
    plots.collect()
}

fn growth(Results { contests, basis, .. }: &Results) -> String {
    let all: Vec<_> = contests
        .iter()
        .flat_map(|contest| contest.ranking.rows.iter().map(|row| (contest.key, &row.standing)))
        // The seeds that are left of a cell with failures would bend the fit.
        .filter(|(_, standing)| standing.failures.is_empty() && standing.figure(basis.measure).is_some())
        .collect();
    let mut series = in_order(&all, |(key, standing)| (&key.workload, key.series(), &standing.label));
    series.sort_by_key(|series| &series[0].1.label);
    let rows = series.into_iter().filter_map(|series| {
        let points = series.iter().map(|(key, standing)| Point {
            x: libm::log2(key.n as f64),
            sample: basis.measure.sample(&standing.runs).into_iter().collect(),
        });
        let fit: Estimate = stats::fit_power(&points.collect::<Vec<_>>())?;
        let sizes = series.iter().map(|(key, _)| key.n);
        let (key, standing) = series[0];
        // The exponent comes second, so that a phone shows it.
        Some(vec![
            format!("{} on {}", basis.name(&standing.label), key.workload),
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
