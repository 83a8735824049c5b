//! The rows of a table in text.

use std::io::BufRead;

use csv::StringRecord;

use super::{
    cells::{Fed, Splitter},
    detect::detect,
    dialect::{Cut, Delimiter, Dialect, Hints, Style},
    known,
    lines::Lines,
    non_data::{has_shape, is_ellipsis, is_footer, is_marked, is_rule, is_types, remark, value_columns},
};
use crate::{
    Result,
    input::{
        Account, Skip,
        rows::{Columns, Rows, SAMPLED_ROWS},
    },
    message::bad_input,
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
}

pub(in crate::input) fn open(
    reader: Box<dyn BufRead>,
    hints: &Hints,
    account: &mut Account,
) -> Result<(Box<dyn Rows>, Columns)> {
    let mut lines = Lines::new(reader);
    let sampled = lines.sample(account)?;
    let mut dialect = detect(sampled, hints);
    let mut line = String::new();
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
    account.warnings.append(&mut dialect.warnings);

    let splitter = Splitter::new(&dialect.cut);
    let usual_key = dialect.usual_key.clone();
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
    };
    let mut top = StringRecord::new();
    let number = rows.next_record(&mut top, account)?;
    let mut names: Vec<String> = top.iter().filter(|_| rows.dialect.has_header).map(str::to_owned).collect();
    match number {
        None if matches!(rows.dialect.style, Style::MatrixMarket(_)) => top = StringRecord::from(vec![""; 2]),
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
    Ok((Box::new(rows), Columns { names, sample, usual_key, is_print, ..Columns::default() }))
}

/// The rows in a table's first lines, without its header.
fn sample(lines: &[String], dialect: &Dialect) -> Vec<StringRecord> {
    let mut splitter = Splitter::new(&dialect.cut);
    let mut row = StringRecord::new();
    let mut rows = Vec::new();
    for (index, line) in lines.iter().enumerate().skip(dialect.has_header.into()) {
        let is_aside = index > 0 && !splitter.is_open() && (is_marked(line) || why_no_row(line, dialect).is_some());
        if !is_aside && splitter.feed(line, lines.get(index + 1).map(String::as_str), &mut row) != Fed::Open {
            if !row.as_slice().is_empty() && rows.len() < SAMPLED_ROWS {
                rows.push(row.clone());
            }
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
            let reason = why_no_row(&self.line, &self.dialect).or(is_comment.then_some(Skip::Comment));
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

    /// Cuts the current line, and any more that a quoted cell spans.
    fn cut(&mut self, row: &mut StringRecord, account: &mut Account) -> Result<()> {
        let number = self.lines.number;
        let mut bytes = 0;
        if self.dialect.style == Style::Ragged && self.line.matches('"').count() % 2 == 1 {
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
                Fed::Misaligned => return Err(bad_input!("its cells do not line up with the table's columns")),
                Fed::Open => bytes += self.line.len() as u64 + 1,
            }
            if bytes > limits::LINE_BYTES || !self.lines.next(&mut self.line, account)? {
                return Err(bad_input!("a quote is opened and not closed"));
            }
        }
    }

    /// With a cell too many, or one missing between spaces, the others may be in the wrong columns.
    fn check_width(&self, row: &StringRecord, number: u64) -> Result<()> {
        let width = self.values.len();
        let is_spaced = self.dialect.cut.delimiter() == Delimiter::Space;
        let is_shifted = row.iter().skip(width).any(|cell| !cell.is_empty()) || is_spaced && row.len() < width;
        if !is_shifted || matches!(self.dialect.style, Style::Ragged | Style::Ycsb) {
            return Ok(());
        }
        let advice = "quote any cell that has the delimiter in it, or pass --delimiter";
        Err(bad_input!("row {number}: it has {} cells, but the table has {width} columns; {advice}", row.len()))
    }
}

impl Rows for Delimited {
    fn next(&mut self, row: &mut StringRecord, _: &Columns, account: &mut Account) -> Result<Option<u64>> {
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
            return self.check_width(row, number).map(|()| Some(number));
        }
        match self.dialect.style {
            Style::MatrixMarket(Some(entries)) if entries != account.rows => {
                Err(bad_input!("its line of sizes gives {entries} entries, but it has {}", account.rows))
            }
            _ => Ok(None),
        }
    }
}
