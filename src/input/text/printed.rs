//! Tables as they are printed for people: with rules, or with row names.

use csv::StringRecord;
use unicode_width::UnicodeWidthStr;

use super::{
    cells::{Splitter, on_screen},
    dialect::{Cut, Delimiter, Dialect, Style},
    non_data::{is_ellipsis, is_footer, is_marked, is_rule, is_types, is_value},
};
use crate::input::date;

const FORMAT: &str = "printed table";
/// A rule is looked for in so many lines at the top.
const RULE_SEARCH: usize = 20;

/// A header over a rule, as psql, MySQL, sqlite3 and Markdown have it.
pub(super) fn ruled(lines: &[String]) -> Option<Dialect> {
    (1..lines.len().min(RULE_SEARCH)).find_map(|index| {
        let header = &lines[index - 1];
        let rule = &lines[index];
        let below = &lines[index + 1..];
        if !is_rule(rule) || is_rule(header) || header.trim().is_empty() {
            return None;
        }
        let cut = if rule.trim().contains(|letter| !"-= ".contains(letter)) {
            let framed = header.trim().starts_with(['|', '│']) && header.trim().ends_with(['|', '│']);
            header.contains(['|', '│']).then_some(Cut::Bars { framed })?
        } else {
            // Only the table's own rule is as wide as its rows. One under a title is not, or has a blank line below.
            let mut rows = below.iter().take_while(|line| !line.trim().is_empty() && !is_footer(line));
            let dashes: Vec<_> =
                on_screen(rule).filter(|&(_, index, letter)| letter != ' ' && rule[..index].ends_with(' ')).collect();
            let is_title = below.first().is_some_and(|line| line.trim().is_empty())
                && below.iter().any(|line| !line.trim().is_empty() && !is_footer(line));
            let fits =
                header.trim_end().width() <= rule.width() && rows.all(|row| row.trim_end().width() <= rule.width());
            let starts: Vec<usize> = dashes.iter().map(|&(place, ..)| place).collect();
            (fits && !is_title && (index == 1 || !starts.is_empty() || header.starts_with(' ')))
                .then_some(if starts.is_empty() { Cut::Literal(Delimiter::None) } else { Cut::Aligned(starts) })?
        };
        Some(Dialect::new(FORMAT, cut, Style::Ruled, index - 1, true))
    })
}

/// The index of the first line that is a header or a row, and the rows below it.
fn content(lines: &[String]) -> Option<(usize, Vec<&String>)> {
    let is_row = |line: &&String| {
        !line.trim().is_empty() && !is_marked(line) && !is_footer(line) && !is_ellipsis(line) && !is_types(line)
    };
    let first = lines.iter().position(|line| is_row(&line))?;
    Some((first, lines[first + 1..].iter().filter(is_row).collect()))
}

/// Whether a row's first word is part of a cell: a time follows it, or it is a word set to the right, as no row's name is.
fn starts_in_cell(row: &str) -> bool {
    let words: Vec<&str> = row.split_whitespace().take(2).collect();
    row.starts_with(' ') && !is_value(words[0]) || row.contains(&words.join(" ")) && date::resembles(&words.join(" "))
}

/// A header with no cell for the first column, as R and pandas have it.
pub(super) fn with_row_names(lines: &[String]) -> Option<Dialect> {
    let (first, rows) = content(lines)?;
    let header = &lines[first];
    // With a time in its rows' names, a print has two spaces after them and no header above.
    let has_own_header = |row: &str| header.len() - header.trim_start().len() <= row.find("  ").unwrap_or(row.len());
    let is_indented = header.starts_with(' ')
        && !rows.last()?.starts_with("  ")
        && !rows.iter().any(|row| starts_in_cell(row) && has_own_header(row));
    let are_quoted = header.starts_with('"') && rows.iter().all(|row| row.starts_with('"'));
    let has_row_names = |delimiter: &Delimiter| {
        let mut splitter = Splitter::new(&Cut::Quoted(*delimiter));
        let mut row = StringRecord::new();
        let width = Splitter::split(&Cut::Quoted(*delimiter), header).len();
        let mut counts = width > 1 && rows.len() > 1 || *delimiter == Delimiter::Tab;
        let fits = rows.iter().zip(1..).all(|(line, number)| {
            splitter.feed(line, None, &mut row);
            counts &= row.get(0).is_some_and(|name| name.parse() == Ok(number));
            row.len() == width + 1
        });
        // A delimiter at the end of each row also makes it one longer than the header.
        let is_filled = row.get(width).is_some_and(|cell| !cell.is_empty());
        fits && is_filled && (are_quoted || counts || is_indented && *delimiter == Delimiter::Space)
    };
    let delimiter =
        [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Comma, Delimiter::Space].into_iter().find(has_row_names);
    let cut = delimiter.map(Cut::Quoted).or_else(|| right_aligned(header, &rows, true).filter(|_| is_indented))?;
    Some(Dialect::new(FORMAT, cut, Style::Frame, first, true))
}

/// As pandas prints without its index. Only a table whose cells have spaces in them needs it.
pub(super) fn without_row_names(lines: &[String]) -> Option<Dialect> {
    let (first, rows) = content(lines)?;
    let header = &lines[first];
    let words = |line: &str| line.split_whitespace().count();
    let is_header = header.contains("  ")
        && !header.contains([',', ';', '|', '\t', '"'])
        && !header.split_whitespace().any(is_value);
    let cut = (is_header && rows.iter().any(|row| words(row) != words(header)))
        .then(|| right_aligned(header, &rows, false))??;
    Some(Dialect::new(FORMAT, cut, Style::Frame, first, true))
}

/// For a print whose cells have spaces in them: a column ends where a word of the header and of every row does.
fn right_aligned(header: &str, rows: &[&String], has_names: bool) -> Option<Cut> {
    let width = header.width();
    if rows.iter().any(|row| row.width() != width) {
        return None;
    }
    // By place: how many lines have a space there, and how many a word that ends just before.
    let mut spaces = vec![0; width + 1];
    let mut ends = vec![0; width + 1];
    for line in rows.iter().map(|row| row.as_str()).chain([header]) {
        for (place, index, _) in on_screen(line).filter(|&(place, _, letter)| letter == ' ' && place < width) {
            spaces[place] += 1;
            ends[place] += usize::from(index > 0 && !line[..index].ends_with(' '));
        }
    }
    let indent = header.len() - header.trim_start().len();
    let names_end = (1..indent.min(width)).find(|&place| spaces[place] > rows.len() && ends[place] > 0);
    let names_end = if has_names { Some(names_end?) } else { None };
    Some(Cut::Aligned(names_end.into_iter().chain((indent..width).filter(|&place| ends[place] > rows.len())).collect()))
}
