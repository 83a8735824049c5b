//! Telling a table's dialect from its first lines.

use super::{
    cells::Splitter,
    dialect::{Cut, Delimiter, Dialect, Hints, Style},
    known,
    non_data::{has_shape, is_ellipsis, is_footer, is_marked, is_series_footer, is_value, remark, value_columns},
    printed,
    trial::{HeaderVotes, Trial},
};
use crate::input::rows::Usual;

/// Rows that are wider than the first are the table's way, and no slip, if there are so many, and one in so many.
const LEAST_WIDER_ROWS: usize = 3;
const WIDER_PART: usize = 2;

/// `skipped` lines come before these.
pub(super) fn detect(lines: &[String], hints: &Hints, skipped: u64) -> Dialect {
    let agrees = |dialect: &Dialect| {
        let delimiter = dialect.cut.delimiter();
        hints.delimiter.is_none_or(|given| given == delimiter)
            && hints.header.is_none_or(|given| given == dialect.has_header)
    };
    let special = [
        known::matrix_market,
        known::dimacs,
        known::tagged_graph,
        known::konect,
        known::edge_sequence,
        known::ycsb,
        printed::ruled,
        printed::with_row_names,
        printed::without_row_names,
    ];
    special
        .into_iter()
        .find_map(|detect| detect(lines).filter(agrees))
        .unwrap_or_else(|| delimited(lines, hints, skipped as usize))
}

/// The delimiter that a first line such as `sep=;` declares, as Excel writes it.
fn declared(line: &str) -> Option<Delimiter> {
    let sign = line.trim_matches('"').strip_prefix("sep=")?;
    sign.parse().ok()
}

/// A table that has been found in the sample.
struct Found {
    trial: Trial,
    first: usize,
    /// Whether its first row has one of the expected names.
    is_named: bool,
}

impl Found {
    fn new(lines: &[&str], candidates: &[Delimiter], hints: &Hints) -> Self {
        let mut trials: Vec<Trial> = candidates.iter().map(|&delimiter| Trial::new(lines, delimiter)).collect();
        let search = |find: fn(&Trial, &Hints) -> Option<usize>| {
            (0..).zip(&trials).find_map(|(index, trial)| Some((index, find(trial, hints)?)))
        };
        let named = search(Trial::named_header).filter(|_| hints.header != Some(false));
        let one_column = candidates.iter().position(|&delimiter| delimiter == Delimiter::None).unwrap_or(0);
        let (mut index, mut first) = named.or_else(|| search(Trial::first_row)).unwrap_or((one_column, 0));
        if named.is_none() && trials[index].delimiter == Delimiter::Comma {
            let rival =
                (0..).zip(&trials).find_map(|(other, trial)| Some((other, trial.beats_commas(&trials[index], hints)?)));
            (index, first) = rival.unwrap_or((index, first));
        }
        Self { trial: trials.swap_remove(index), first, is_named: named.is_some() }
    }

    fn line(&self) -> Option<usize> {
        self.trial.rows.get(self.first).map(|row| row.line)
    }

    /// Whether a marked line right above the table is one of its rows, such as `#red,3`. In one column of text, only
    /// more such lines below can show that.
    fn takes(&self, line: &str, has_marked_rows: bool) -> bool {
        let row = Splitter::split(&Cut::Quoted(self.trial.delimiter), line);
        let width = self.trial.rows.get(self.first).map_or(row.len(), |top| top.cells.len());
        let is_tag = line.trim_matches('"').chars().nth(1).is_some_and(char::is_alphanumeric);
        let is_evident =
            width > 1 && self.trial.delimiter != Delimiter::Space || has_marked_rows && !line.contains(' ');
        is_tag && is_evident && has_shape(&row, &value_columns(self.trial.from(self.first), width))
    }
}

fn delimited(lines: &[String], hints: &Hints, skipped: usize) -> Dialect {
    use Delimiter::{Bar, Comma, Semicolon, Space, Tab};
    let declared = lines.first().and_then(|line| declared(line));
    let candidates = hints
        .delimiter
        .or(declared)
        .map_or(vec![Tab, Delimiter::COLONS, Semicolon, Comma, Bar, Delimiter::None, Space], |given| vec![given]);
    let is_series = lines.iter().any(|line| is_series_footer(line));
    let is_aside = |line: &str| is_marked(line) || is_footer(line) || is_series && is_ellipsis(line);
    let mut kept: Vec<&str> = lines.iter().map(|line| if is_aside(line) { "" } else { line.as_str() }).collect();
    kept[..usize::from(declared.is_some())].fill("");
    let mut found = Found::new(&kept, &candidates, hints);

    let start = kept.iter().position(|line| !line.trim().is_empty()).unwrap_or(kept.len());
    if let Some(above) = start.checked_sub(1).filter(|&above| !found.is_named && is_marked(&lines[above])) {
        // NumPy and SNAP write the header itself as a comment.
        kept[above] = remark(&lines[above]).unwrap_or(&lines[above]);
        let commented = Found::new(&kept, &candidates, hints);
        kept[above] = "";
        let has_marked_rows = start == lines.len() || lines[start..].iter().any(|line| is_marked(line));
        let rows = lines[..start]
            .iter()
            .rev()
            .take_while(|line| is_marked(line) && found.takes(line, has_marked_rows))
            .count();
        if commented.is_named && commented.line() == Some(above) {
            found = commented;
        } else if rows > 0 {
            for index in start - rows..start {
                kept[index] = &lines[index];
            }
            found = Found::new(&kept, &candidates, hints);
        }
    }
    let mut dialect = describe(&found, hints, lines.len(), skipped);
    if dialect.lines_above > start && dialect.lines_above < lines.len() {
        dialect.warnings.push(format!("the text above row {} is taken as a title", skipped + dialect.lines_above + 1));
    }
    if !dialect.usual.key.is_empty() {
        dialect.declared = known::commented_edges(lines);
    }
    if is_series {
        let values = found.trial.rows.first().map_or(0, |row| row.cells.len() - 1);
        dialect = Dialect {
            usual: Usual::key(&[values]),
            ..Dialect::new("printed table", dialect.cut, Style::Frame, start, false)
        };
    }
    dialect
}

fn describe(found: &Found, hints: &Hints, lines: usize, skipped: usize) -> Dialect {
    let Found { trial, first, .. } = found;
    let line = found.line();
    let HeaderVotes { words, values } =
        if found.is_named { HeaderVotes { words: 1, values: 0 } } else { trial.header_votes(*first) };
    let top = trial.from(*first).next();
    let width = top.map_or(0, |top| top.len());
    let is_log =
        trial.delimiter == Delimiter::Space && !found.is_named && trial.from(*first).any(|row| row.len() != width);
    let wider = trial.from(*first).filter(|row| row.iter().skip(width).any(|cell| !cell.is_empty())).count();
    let has_header = hints.header.unwrap_or(if words == values { hints.column.is_none() } else { words > values });
    let is_ragged = (is_log || trial.has_wider_reads(*first)) && !has_header
        || wider >= LEAST_WIDER_ROWS && WIDER_PART * wider >= trial.from(*first).count();
    let style = if is_ragged { Style::Ragged } else { Style::Plain };
    let mut dialect =
        Dialect::new("delimited text", Cut::Quoted(trial.delimiter), style, line.unwrap_or(lines), has_header);
    if let Some(line) = line.filter(|_| hints.header.is_none() && (words == 0) == (values == 0)) {
        dialect.is_header_in_doubt = true;
        let assumed = if has_header { "a header" } else { "data" };
        dialect.warnings.push(format!(
            "row {} is taken as {assumed}; if it is not, pass --header {}",
            skipped + line + 1,
            !has_header
        ));
    }
    if style == Style::Ragged {
        dialect.warnings.push(
            "its rows differ in their number of cells, so check that the key's column is the same in all".to_owned(),
        );
    }
    if !has_header && trial.are_edges(*first) {
        dialect.format = "edge list";
        dialect.usual = Usual::key(&[0, 1]);
    }
    let is_grouped = |cell: &&str| {
        cell.contains(' ') && is_value(cell) && cell.bytes().all(|byte| byte == b' ' || byte.is_ascii_digit())
    };
    let grouped = trial.from(*first).map(|row| &row[0]).find(is_grouped);
    if let Some(cell) =
        grouped.filter(|_| trial.delimiter == Delimiter::None && hints.delimiter.is_none() && !found.is_named)
    {
        dialect.warnings.push(format!("`{cell}` is taken as one number; if it is several, pass --delimiter space"));
    }
    dialect
}
