//! The rows of a table in text.

use std::io::BufRead;

use csv::StringRecord;

use super::{
    adjacency,
    cells::{Fed, Splitter},
    detect::detect,
    dialect::{Cut, Delimiter, Dialect, Hints, Style},
    known,
    lines::Lines,
    non_data::{has_shape, is_ellipsis, is_footer, is_marked, is_rule, is_types, is_value, remark, value_columns},
};
use crate::{
    Result,
    input::{
        Account, Skip,
        rows::{Columns, Rows, SAMPLED_ROWS},
    },
    message::{bad_input, names},
    system::limits,
};

struct Delimited {
    lines: Lines,
    line: String,
    dialect: Dialect,
    splitter: Splitter,
    header: Option<StringRecord>,
    /// Which columns hold numbers or dates.
    values: Vec<bool>,
    /// The first row, if it is data and has not been given out.
    first: Option<(u64, StringRecord)>,
    /// Each of these warnings is given once.
    has_told_of_quote: bool,
    has_told_of_header: bool,
    has_told_of_width: bool,
}

pub(in crate::input) fn open(
    reader: Box<dyn BufRead>,
    hints: &Hints,
    account: &mut Account,
) -> Result<(Box<dyn Rows>, Columns)> {
    let mut lines = Lines::new(reader);
    let mut line = String::new();
    let skip = hints.skip.unwrap_or(0);
    while lines.number < skip {
        if !lines.next(&mut line, account)? {
            return Err(bad_input!("it has {} lines, so --skip cannot be {skip}", lines.number));
        }
        account.skipped_top.get_or_insert_with(|| line.clone());
        account.skip(Skip::OutsideTable, 1);
    }
    let sampled = lines.sample(account)?;
    if let Some(text) = hints
        .delimiter
        .as_ref()
        .and_then(Delimiter::text)
        .filter(|text| !sampled.iter().any(|line| line.contains(text)))
    {
        let unknown = names::unknown("delimiter", text, Delimiter::names());
        return Err(bad_input!("its first lines have no `{text}`: {unknown}"));
    } else if hints.skip.is_none() {
        adjacency::refuse(sampled)?;
    }
    let mut dialect = detect(sampled, hints, skip);
    let mut sample = sample(&sampled[dialect.lines_above.min(sampled.len())..], &dialect);
    for _ in 0..dialect.lines_above {
        lines.next(&mut line, account)?;
        let reason = if line.trim().is_empty() {
            Skip::Blank
        } else if is_marked(&line) {
            Skip::Comment
        } else {
            Skip::OutsideTable
        };
        account.skip(if is_rule(&line) { Skip::Rule } else { reason }, 1);
    }
    account.format = dialect.format;
    account.delimiter = Some(dialect.cut.delimiter());
    account.header = Some(dialect.has_header);
    account.lines_above = matches!(dialect.style, Style::Plain | Style::Ragged).then_some(lines.number);
    account.declared = dialect.declared.take();
    account.warnings.append(&mut dialect.warnings);
    account.is_header_in_doubt = dialect.is_header_in_doubt;

    let splitter = Splitter::new(&dialect.cut);
    let usual = dialect.usual.clone();
    let mut rows = Delimited {
        lines,
        line,
        dialect,
        splitter,
        header: None,
        values: Vec::new(),
        first: None,
        has_told_of_quote: false,
        has_told_of_header: false,
        has_told_of_width: false,
    };
    let mut top = StringRecord::new();
    let number = rows.next_record(&mut top, account)?;
    let mut names: Vec<String> = top.iter().filter(|_| rows.dialect.has_header).map(str::to_owned).collect();
    match number {
        None if account.declared.is_some() => account.check_declared().and(Err(bad_input!("it has no entries")))?,
        None => return Err(bad_input!("it is empty")),
        Some(number) if rows.dialect.has_header => {
            account.header_row = Some(number);
            rows.header = Some(top.clone());
        }
        Some(number) => rows.first = Some((number, top.clone())),
    }
    let is_print = rows.dialect.style == Style::Frame;
    if is_print && rows.dialect.has_header && !matches!(rows.dialect.cut, Cut::Aligned(_)) {
        names.insert(0, String::new());
    }
    let width = names.len().max(top.len());
    sample.retain(|row| Some(row) != rows.header.as_ref());
    rows.splitter.width = Some(width);
    rows.values = value_columns(sample.iter(), width);
    Ok((Box::new(rows), Columns { names, sample, usual, is_print, ..Columns::default() }))
}

/// The rows in a table's first lines, without its header.
fn sample(lines: &[String], dialect: &Dialect) -> Vec<StringRecord> {
    let mut splitter = Splitter::new(&dialect.cut);
    let mut row = StringRecord::new();
    let mut rows = Vec::new();
    for (index, line) in lines.iter().enumerate().skip(dialect.has_header.into()) {
        let is_aside = index > 0 && !splitter.is_open() && (is_marked(line) || why_no_row(line, dialect).is_some());
        let ends_row =
            !is_aside && splitter.feed(line, lines.get(index + 1).map(String::as_str), &mut row) != Fed::Open;
        if ends_row && !row.as_slice().is_empty() && rows.len() < SAMPLED_ROWS {
            rows.push(row.clone());
        }
    }
    rows
}

/// Why a line is no row, if that shows before it is cut.
fn why_no_row(line: &str, dialect: &Dialect) -> Option<Skip> {
    match dialect.style {
        _ if line.trim().is_empty() => Some(Skip::Blank),
        _ if is_footer(line) => Some(Skip::Footer),
        Style::Ruled if is_rule(line) => Some(Skip::Rule),
        Style::Ruled if matches!(dialect.cut, Cut::Bars { .. }) && !line.contains(['|', '│']) => {
            Some(Skip::OutsideTable)
        }
        Style::Frame if is_ellipsis(line) => Some(Skip::Ellipsis),
        Style::Frame if is_types(line) => Some(Skip::Rule),
        Style::Ycsb if !known::is_operation(line) => Some(Skip::OutsideTable),
        _ => None,
    }
}

impl Delimited {
    /// Reads the next row of cells, past all lines that are none, and returns the number of its first line.
    fn next_record(&mut self, row: &mut StringRecord, account: &mut Account) -> Result<Option<u64>> {
        while self.lines.next(&mut self.line, account)? {
            let number = self.lines.number;
            let is_top = self.splitter.width.is_none();
            let is_header = is_top && self.dialect.has_header;
            if let Some(text) = remark(&self.line).filter(|_| is_header && self.dialect.style == Style::Plain) {
                self.line = text.to_owned();
            }
            let is_comment = !is_top
                && is_marked(&self.line)
                && !has_shape(&Splitter::split(&self.dialect.cut, &self.line), &self.values);
            let mut reason = why_no_row(&self.line, &self.dialect).or(is_comment.then_some(Skip::Comment));
            if reason == Some(Skip::Footer) && !self.is_at_end(account)? {
                reason = None;
            }
            if reason.is_none() {
                self.cut(row, account).map_err(|error| error.at(format_args!("row {number}")))?;
            }
            match reason.or(row.as_slice().is_empty().then_some(Skip::Blank)) {
                Some(reason) => self.lines.skip(reason, account)?,
                None => return Ok(Some(number)),
            }
        }
        Ok(None)
    }

    /// Whether the current line, which reads like a footer, ends the table. Another table may follow, as after `cat`.
    fn is_at_end(&mut self, account: &mut Account) -> Result<bool> {
        if !matches!(self.dialect.style, Style::Plain | Style::Ragged) {
            return Ok(true);
        }
        let cut = &self.dialect.cut;
        let is_row = self.values.len() > 1
            && cut.delimiter() != Delimiter::Space
            && has_shape(&Splitter::split(cut, &self.line), &self.values);
        let is_no_row = |next: &str| {
            why_no_row(next, &self.dialect).is_some()
                || is_marked(next)
                || self.header == Some(Splitter::split(cut, next))
        };
        Ok(!is_row && self.lines.peek(account)?.is_none_or(is_no_row))
    }

    /// Cuts the current line, and any more that a quoted cell spans.
    fn cut(&mut self, row: &mut StringRecord, account: &mut Account) -> Result<()> {
        let number = self.lines.number;
        let mut bytes = 0;
        let is_log = self.dialect.style == Style::Ragged && self.dialect.cut.delimiter() == Delimiter::Space;
        if is_log && self.line.matches('"').count() % 2 == 1 {
            *row = Splitter::split(&Cut::Literal(Delimiter::Space), &self.line);
            return Ok(());
        }
        loop {
            let next = if self.line.contains('"') { self.lines.peek(account)? } else { None };
            match self.splitter.feed(&self.line, next, row) {
                Fed::StrayQuote if !std::mem::replace(&mut self.has_told_of_quote, true) => {
                    account.warn(format_args!(
                        "row {number} has a quote that its cell does not close; such quotes are kept as text"
                    ));
                    return Ok(());
                }
                Fed::Row | Fed::StrayQuote => return Ok(()),
                Fed::TooWide => return Err(bad_input!("it has more than the limit of {} cells", limits::CELLS)),
                Fed::Misaligned => return Err(bad_input!("its cells do not line up with the table's columns")),
                Fed::Open => bytes += self.line.len() as u64 + 1,
            }
            if bytes > limits::LINE_BYTES || !self.lines.next(&mut self.line, account)? {
                return Err(bad_input!("a quote is opened and not closed"));
            }
        }
    }

    /// With a cell too many, or one missing between spaces, the others may be in the wrong columns.
    fn check_width(&mut self, row: &StringRecord, number: u64, wanted: &[usize], account: &mut Account) -> Result<()> {
        let width = self.values.len();
        let is_spaced = self.dialect.cut.delimiter() == Delimiter::Space;
        let is_shifted = row.iter().skip(width).any(|cell| !cell.is_empty()) || is_spaced && row.len() < width;
        if !is_shifted || matches!(self.dialect.style, Style::Ragged | Style::Ycsb) {
            return Ok(());
        }
        // A cell that was cut in two would move every later change between numbers and text.
        let fits = |column: usize| row.get(column).is_some_and(|cell| is_value(cell) == self.values[column]);
        let last = wanted.iter().max().map_or(width, |&last| last);
        let is_in_place = (last..width.saturating_sub(1))
            .any(|column| self.values[column] != self.values[column + 1] && fits(column) && fits(column + 1));
        let is_edge = self.header.is_none() && is_spaced && last < row.len() && !self.dialect.usual.key.is_empty();
        if is_in_place || is_edge {
            if !std::mem::replace(&mut self.has_told_of_width, true) {
                account.warn(format_args!(
                    "row {number} has {} cells, not {width}; such rows are read if they have their key",
                    row.len()
                ));
            }
            return Ok(());
        }
        let advice = "quote any cell that has the delimiter in it, or pass --delimiter";
        Err(bad_input!("row {number}: it has {} cells, but the table has {width} columns; {advice}", row.len()))
    }
}

impl Rows for Delimited {
    fn next(&mut self, row: &mut StringRecord, columns: &Columns, account: &mut Account) -> Result<Option<u64>> {
        if let Some((number, first)) = self.first.take() {
            *row = first;
            return Ok(Some(number));
        }
        while let Some(number) = self.next_record(row, account)? {
            if self.header.as_ref() == Some(row) {
                // In one column of text, the header's word can also be a key.
                if self.values != [false] || self.dialect.style == Style::Ruled {
                    self.lines.skip(Skip::RepeatedHeader, account)?;
                    continue;
                } else if !std::mem::replace(&mut self.has_told_of_header, true) {
                    account.warn(format_args!("row {number} is the same as the header; such rows are taken as data"));
                }
            }
            return self.check_width(row, number, &columns.wanted, account).map(|()| Some(number));
        }
        Ok(None)
    }
}
