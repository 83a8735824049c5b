//! The lines of a text, with any line ending, in UTF-8 or Windows-1252.

use std::{collections::VecDeque, io::BufRead};

use encoding_rs::WINDOWS_1252;

use super::non_data::is_marked;
use crate::{
    Result,
    input::{Account, Skip, rows::SAMPLED_BYTES, source::unreadable},
    message::bad_input,
    system::{limits, memory::Bytes},
};

/// The sample has so many lines with content: enough for the sampled rows under a title and a header.
const SAMPLED_LINES: usize = 300;
/// It ends early after so many lines of any kind, since each takes memory.
const MOST_LINES_AHEAD: usize = 1 << 15;

/// An unbroken run of lines that were skipped.
#[derive(Default)]
struct Skipping {
    last_line: u64,
    bytes_before: u64,
}

pub(in crate::input) struct Lines {
    reader: Box<dyn BufRead>,
    /// Lines that were read ahead by [`Self::sample`].
    ahead: VecDeque<String>,
    /// The number of the line that [`Self::next`] gave last, from 1.
    pub number: u64,
    bytes: Vec<u8>,
    total_bytes: u64,
    after_return: bool,
    seen_utf8: bool,
    /// The first line that was not UTF-8.
    first_legacy: Option<u64>,
    skipping: Skipping,
}

impl Lines {
    pub(in crate::input) fn new(reader: Box<dyn BufRead>) -> Self {
        let ahead = VecDeque::new();
        let bytes = Vec::new();
        Self {
            reader,
            ahead,
            number: 0,
            bytes,
            total_bytes: 0,
            after_return: false,
            seen_utf8: false,
            first_legacy: None,
            skipping: Skipping::default(),
        }
    }

    /// The first few hundred lines that are neither blank nor comments, with those between, which `next` gives again.
    pub(super) fn sample(&mut self, account: &mut Account) -> Result<&[String]> {
        let mut line = String::new();
        let mut filled = 0;
        while filled < SAMPLED_LINES
            && self.total_bytes < SAMPLED_BYTES as u64
            && self.ahead.len() < MOST_LINES_AHEAD
            && self.read(&mut line, account)?
        {
            filled += usize::from(!line.trim().is_empty() && !is_marked(&line));
            self.ahead.push_back(line.clone());
        }
        Ok(self.ahead.make_contiguous())
    }

    /// The line that `next` will give.
    pub(super) fn peek(&mut self, account: &mut Account) -> Result<Option<&str>> {
        let mut line = String::new();
        if self.ahead.is_empty() && self.read(&mut line, account)? {
            self.ahead.push_back(line);
        }
        Ok(self.ahead.front().map(String::as_str))
    }

    /// Counts the last line as skipped. Such lines take no memory, so only a limit ends a bomb of them.
    pub(in crate::input) fn skip(&mut self, reason: Skip, account: &mut Account) -> Result<()> {
        account.skip(reason, 1);
        if self.skipping.last_line + 1 != self.number {
            self.skipping.bytes_before = self.total_bytes;
        }
        self.skipping.last_line = self.number;
        if self.total_bytes - self.skipping.bytes_before > limits::LINE_BYTES {
            return Err(bad_input!(
                "row {}: it has more than the limit of {} between two rows",
                self.number,
                Bytes(limits::LINE_BYTES)
            ));
        }
        Ok(())
    }

    /// Puts the next line, without its ending, into `line`. Returns false at the end.
    pub(in crate::input) fn next(&mut self, line: &mut String, account: &mut Account) -> Result<bool> {
        let found = match self.ahead.pop_front() {
            Some(ahead) => {
                *line = ahead;
                true
            }
            None => self.read(line, account)?,
        };
        self.number += u64::from(found);
        Ok(found)
    }

    fn read(&mut self, line: &mut String, account: &mut Account) -> Result<bool> {
        let number = self.number + self.ahead.len() as u64 + 1;
        let found = self.read_bytes().map_err(|error| error.at(format_args!("row {number}")))?;
        line.clear();
        match std::str::from_utf8(&self.bytes) {
            Ok(text) => {
                self.seen_utf8 |= !text.is_ascii();
                // Files that were joined with `cat` each keep their byte-order mark.
                line.push_str(text.trim_start_matches('\u{feff}'));
            }
            Err(_) => {
                if *self.first_legacy.get_or_insert(number) == number {
                    account.encoding = Some(WINDOWS_1252.name());
                    account.warn(format_args!("row {number} is not UTF-8, so the file is read as Windows-1252"));
                }
                line.push_str(&WINDOWS_1252.decode_without_bom_handling(&self.bytes).0);
            }
        }
        match self.first_legacy {
            Some(legacy) if self.seen_utf8 => {
                Err(bad_input!("row {legacy}: it is not UTF-8, but other rows are; save the file in one encoding"))
            }
            _ => Ok(found),
        }
    }

    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf().map_err(unreadable)?;
            if buffer.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
            if end.is_some_and(|end| buffer[end] == 0) {
                return Err(bad_input!("it is not text: it has a zero byte"));
            }
            self.bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            self.total_bytes += used as u64;
            if self.bytes.len() as u64 > limits::LINE_BYTES {
                return Err(bad_input!("the line is longer than the limit of {}", Bytes(limits::LINE_BYTES)));
            }
            if self.total_bytes > limits::STREAM_BYTES {
                return Err(bad_input!(
                    "the file is larger than the limit of {}, unpacked",
                    Bytes(limits::STREAM_BYTES)
                ));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
