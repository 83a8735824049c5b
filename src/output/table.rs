//! Small tables, as aligned text, Markdown, CSV and HTML. User text stays text in each.

use std::borrow::Cow;

use comfy_table::{CellAlignment, presets};

use crate::message::printable;

/// What a spreadsheet would take as the start of a formula, and the guard itself.
const GUARDED: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// A CSV cell of text that no spreadsheet will run: an apostrophe goes before a risky start.
pub(crate) fn guard(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches(' ').starts_with(GUARDED) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`guard`].
pub(crate) fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| text.trim_start_matches(' ').starts_with(GUARDED)).unwrap_or(cell)
}

/// A number for a CSV, to at most nine decimals, or an empty cell.
pub(crate) fn cell(number: impl Into<Option<f64>>) -> String {
    number.into().map_or(String::new(), |number| ((number * 1e9).round() / 1e9).to_string())
}

pub(crate) fn csv<R: IntoIterator<Item = String>>(header: &[&str], rows: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written =
        writer.write_record(header).and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row)));
    written.expect("every row has a cell for each column");
    writer.into_inner().expect("memory takes every byte")
}

/// A table for people to read.
pub(crate) struct Grid {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    pub(crate) fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows: rows.into_iter().collect() }
    }

    /// Drops the columns that have nothing but dashes.
    pub(crate) fn without_blanks(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column] == "-") {
                for row in self.rows.iter_mut().chain([&mut self.header]) {
                    drop(row.remove(column));
                }
            }
        }
        self
    }

    /// Whether every cell of a column starts like a number, so that it goes to the right.
    fn is_numeric(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().map(|row| row[column].trim_start_matches('-')).filter(|cell| !cell.is_empty());
        cells.all(|cell| cell.starts_with(|letter: char| letter.is_ascii_digit()))
    }

    pub(crate) fn text(&self) -> String {
        let mut table = comfy_table::Table::new();
        table.load_preset(presets::NOTHING).set_header(self.header.iter().map(|cell| printable(cell)));
        table.add_rows(self.rows.iter().map(|row| row.iter().map(|cell| printable(cell))));
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((0, 2));
            column.set_cell_alignment(if self.is_numeric(index) { CellAlignment::Right } else { CellAlignment::Left });
        }
        table.trim_fmt() + "\n"
    }

    pub(crate) fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let escaped = |row: &Vec<String>| line(row.iter().map(|cell| markdown_text(cell)).collect());
        let rule = (0..self.header.len()).map(|column| if self.is_numeric(column) { "--:" } else { "---" }.to_owned());
        escaped(&self.header) + &line(rule.collect()) + &self.rows.iter().map(escaped).collect::<String>()
    }

    pub(crate) fn html(&self) -> String {
        let classes: Vec<&str> = (0..self.header.len())
            .map(|column| if self.is_numeric(column) { " class=\"number\"" } else { "" })
            .collect();
        let line = |row: &[String], tag: &str| {
            let cells = row
                .iter()
                .zip(&classes)
                .map(|(cell, class)| format!("<{tag}{class}>{}</{tag}>", html_escape::encode_text(cell)));
            format!("<tr>{}</tr>\n", cells.collect::<String>())
        };
        let body: String = self.rows.iter().map(|row| line(row, "td")).collect();
        // On a phone a row is a card, and each cell shows its column's name.
        let name = |(index, name): (usize, &String)| {
            format!("--column-{}: '{}';", index + 1, name.replace(['\\', '\'', '\n'], " "))
        };
        let names: String = self.header.iter().enumerate().map(name).collect();
        let names = html_escape::encode_double_quoted_attribute(&names);
        format!(
            "<table>\n<thead>{}</thead>\n<tbody style=\"{names}\">\n{body}</tbody>\n</table>\n",
            line(&self.header, "th")
        )
    }
}

pub(crate) fn markdown_text(text: &str) -> String {
    let escape = |text: String, mark: char| text.replace(mark, &format!("\\{mark}"));
    let escaped = "\\|*_~`$".chars().fold(printable(text), escape).replace("](", "]\\(");
    html_escape::encode_text(&escaped).into_owned()
}

/// A sentence of ours keeps its code spans. It may quote a name or an error, which must not become HTML or a link.
pub(crate) fn markdown_note(note: &str) -> String {
    printable(note).replace('<', "&lt;").replace("](", "]\\(")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markdown_shows_marks_as_text() {
        assert_eq!(markdown_text(r"_a_ ~~b~~ *c* $d$ \|<e>"), r"\_a\_ \~\~b\~\~ \*c\* \$d\$ \\\|&lt;e&gt;");
    }

    #[test]
    fn a_guard_comes_off_again() {
        for text in ["=1+1", " =1", "-x", "@a", "'quoted", "'=1", "plain", ""] {
            assert_eq!(unguard(&guard(text)), text);
        }
        assert_eq!([guard("=1+1"), guard("front")], ["'=1+1", "front"]);
    }
}
