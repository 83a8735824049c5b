//! A table for a paper: algorithms by workloads, with intervals, and the winners of each column in bold.

use std::collections::HashMap;

use super::{
    caveats::{self, Titled},
    group::distinct,
    latex,
    measure::Measure,
    presentation::Basis,
    ranking::{Lead, Ranked, places},
    stats::decimals,
    table::{self, cell, markdown_text},
};
use crate::{message::printable, run::Label};

/// For a row that was run, but has no figure.
const NO_FIGURE: &str = "–";

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Latex,
    Markdown,
    Csv,
}

impl Format {
    pub(crate) const BY_EXTENSION: [(&str, Self); 3] =
        [("tex", Self::Latex), ("md", Self::Markdown), ("csv", Self::Csv)];
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    row: &'a Ranked<'a>,
    wins: bool,
}

struct Column<'a> {
    title: &'a str,
    entries: HashMap<Label, Entry<'a>>,
    /// Those that it cannot be read without.
    context: Vec<Measure>,
}

pub(crate) struct Matrix<'a> {
    basis: &'a Basis<'a>,
    columns: Vec<Column<'a>>,
    rows: Vec<Label>,
    /// What the figures are, and what a reader must know of them.
    notes: Vec<String>,
}

impl Entry<'_> {
    fn text(self, bold: fn(&str) -> String) -> String {
        let mark = self.row.standing.failure_mark();
        let Some(figure) = self.row.shown() else { return mark.unwrap_or(NO_FIGURE.to_owned()) };
        let places = places(figure.value);
        let value = decimals(figure.value, places);
        let interval = figure.ends(places).map(|(low, high)| format!(" [{low}, {high}]")).unwrap_or_default();
        let mark = mark.map(|mark| format!(" ({mark})")).unwrap_or_default();
        format!("{}{interval}{mark}", if self.wins { bold(&value) } else { value })
    }
}

impl<'a> Matrix<'a> {
    /// Each ranking is a column. `setting` is what they all share.
    pub(crate) fn new(rankings: &'a [Titled<'a>], setting: &str, basis: &'a Basis<'a>) -> Self {
        let mut rows = Vec::new();
        let mut columns = Vec::new();
        for (title, ranking) in rankings {
            let winners = ranking.winners().len();
            let mut entries = HashMap::new();
            for (index, row) in ranking.rows.iter().enumerate() {
                let label = ranking.venue.counting.shorten(&row.standing.label);
                entries.insert(label.clone(), Entry { row, wins: index < winners });
                rows.push(label);
            }
            let context = ranking.besides(basis.measure).into_iter().filter(|other| other.is_context()).collect();
            columns.push(Column { title, entries, context });
        }
        Self { basis, columns, rows: distinct(rows, Label::clone), notes: notes(rankings, setting, basis) }
    }

    pub(crate) fn render(&self, format: Format) -> String {
        match format {
            Format::Latex => self.latex(),
            Format::Markdown => self.markdown(),
            Format::Csv => self.csv(),
        }
    }

    /// The head, and then each row, as cells.
    fn cells(&self, name: impl Fn(&str) -> String, bold: fn(&str) -> String) -> Vec<Vec<String>> {
        let mut lines = vec![vec!["algorithm".to_owned()]];
        let has_growth = self.rows.iter().any(Label::grows);
        for label in &self.rows {
            let mut entries = self.columns.iter().filter_map(|column| column.entries.get(label));
            let mark = if has_growth && entries.any(|entry| entry.row.standing.is_told_n()) { " (told N)" } else { "" };
            lines.push(vec![name(&label.to_string()) + mark]);
        }
        for column in &self.columns {
            lines[0].push(name(column.title));
            lines[0].extend(column.context.iter().map(|measure| measure.heading().to_owned()));
            for (line, label) in lines[1..].iter_mut().zip(&self.rows) {
                let entry = column.entries.get(label);
                let beside = |measure: &Measure| measure.text_beside(&entry?.row.standing.runs);
                line.push(entry.map(|entry| entry.text(bold)).unwrap_or_default());
                line.extend(column.context.iter().map(|measure| beside(measure).unwrap_or_default()));
            }
        }
        lines
    }

    fn markdown(&self) -> String {
        let rows = self.cells(|name| markdown_text(&self.basis.name(name)), |value| format!("**{value}**"));
        let mut lines: Vec<String> = rows.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
        lines.insert(1, format!("| --- |{}\n", " --: |".repeat(rows[0].len() - 1)));
        format!("{}\n{}\n", lines.concat(), table::markdown_note(&self.notes.join(" ")))
    }

    fn latex(&self) -> String {
        let rows = self.cells(|name| self.basis.presentation.latex_name(name), |value| format!("\\textbf{{{value}}}"));
        let lines: Vec<String> = rows.iter().map(|cells| format!("{} \\\\\n", cells.join(" & "))).collect();
        let notes: String = self.notes.iter().map(|note| format!("% {}\n", printable(note))).collect();
        latex::warn_of_codes(&lines.concat());
        format!(
            "% It needs \\usepackage{{booktabs}}.\n{notes}\\begin{{tabular}}{{l{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
            "r".repeat(rows[0].len() - 1),
            lines[0],
            lines[1..].concat()
        )
    }

    /// Each workload has a column for its figure, two for the interval, and one that marks the winners. The columns that
    /// only some workloads have come after all of those.
    fn csv(&self) -> String {
        type Part = (&'static str, fn(Entry) -> String);
        const ALWAYS: [Part; 4] = [
            ("", |entry| cell(entry.row.shown().map(|figure| figure.value))),
            (" ci_low", |entry| cell(entry.row.shown().and_then(|figure| Some(figure.interval?.0)))),
            (" ci_high", |entry| cell(entry.row.shown().and_then(|figure| Some(figure.interval?.1)))),
            (" best", |entry| entry.wins.to_string()),
        ];
        const FAILED: Part = (" failed", |entry| entry.row.standing.failures.len().to_string());

        let has_failures =
            |column: &&Column| column.entries.values().any(|entry| !entry.row.standing.failures.is_empty());
        let mut parts: Vec<(&Column, Part)> =
            self.columns.iter().flat_map(|column| ALWAYS.map(|part| (column, part))).collect();
        parts.extend(self.columns.iter().filter(has_failures).map(|column| (column, FAILED)));

        let name = |name: &str| table::guard(&self.basis.name(name)).into_owned();
        let titles = parts.iter().map(|(column, (ending, _))| name(column.title) + ending);
        let context =
            || self.columns.iter().flat_map(|column| column.context.iter().map(move |&measure| (column, measure)));
        let titles =
            titles.chain(context().map(|(column, measure)| format!("{} {}", name(column.title), measure.heading())));
        let header: Vec<String> = ["algorithm".to_owned()].into_iter().chain(titles).collect();
        let rows = self.rows.iter().map(|label| {
            let cells = parts
                .iter()
                .map(|(column, (_, text))| column.entries.get(label).copied().map(text).unwrap_or_default());
            let beside =
                |(column, measure): (&Column, Measure)| measure.combined(&column.entries.get(label)?.row.standing.runs);
            [name(&label.to_string())].into_iter().chain(cells).chain(context().map(beside).map(cell))
        });
        String::from_utf8_lossy(&table::csv(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows)).into_owned()
    }
}

fn notes(rankings: &[Titled], setting: &str, basis: &Basis) -> Vec<String> {
    let mut figures = rankings.iter().flat_map(|(_, ranking)| &ranking.rows).filter_map(|row| row.figure);
    let kind = match (figures.any(|figure| figure.interval.is_some()), &basis.baseline) {
        (false, _) => "",
        (true, None) => ": means over the seeds, with 95% intervals",
        (true, Some(_)) => ": ratios of the means over the seeds, with paired 95% intervals",
    };
    let mut notes = vec![format!("The figures are {}{kind}.", basis.words())];
    notes.extend((!setting.is_empty()).then(|| format!("All are for {setting}.")));
    if rankings.iter().any(|(_, ranking)| ranking.lead() == Lead::OneSeed) {
        notes.push("A lead from one seed has no interval, and may be chance.".to_owned());
    }
    notes.extend(caveats::of_unclear_leads(rankings));
    notes.extend(caveats::of_fairness(rankings));
    if rankings.iter().any(|(_, ranking)| !ranking.venue.has_same_updates) {
        notes.push("On a workload that reads the layout, the rows met different updates, so none is best.".to_owned());
    }
    notes.extend(caveats::of_gaps(rankings, basis));
    notes
}
