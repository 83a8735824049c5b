//! The values of JSON Lines, or of one JSON array, one at a time.

use std::io::{BufRead, Read};

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Account, Skip, source::unreadable, text::Lines};
use crate::{
    Error, Result,
    message::bad_input,
    system::{limits, memory::Bytes},
};

pub(super) enum Values {
    Lines(Lines, String),
    Array { reader: Box<dyn BufRead>, read: u64, closed: bool },
}

impl Values {
    /// The next value and its number: its line, or its place in the array from 1.
    pub(super) fn next(&mut self, account: &mut Account) -> Result<Option<(u64, Box<RawValue>)>> {
        match self {
            Self::Lines(lines, line) => {
                while lines.next(line, account)? {
                    match line.trim_start().chars().next() {
                        None => lines.skip(Skip::Blank, account)?,
                        Some('#') => lines.skip(Skip::Comment, account)?,
                        Some('{' | '[') => {
                            let value = serde_json::from_str(line).map_err(|fault| malformed(lines.number, &fault))?;
                            return Ok(Some((lines.number, value)));
                        }
                        Some(_) => return Err(bad_input!("row {}: it is not a JSON object", lines.number)),
                    }
                }
                Ok(None)
            }
            Self::Array { closed: true, .. } => Ok(None),
            Self::Array { reader, read, closed } => {
                let expected = if *read == 0 { b'[' } else { b',' };
                let separated = take(reader, expected)?;
                if (*read == 0 || !separated) && take(reader, b']')? {
                    *closed = true;
                    return peek(reader)?
                        .map_or(Ok(None), |_| Err(bad_input!("there is more text after the JSON array")));
                }
                *read += 1;
                if !separated {
                    return Err(bad_input!("row {read}: the JSON array is cut off, or a comma is missing"));
                }
                element(reader)?.map(|value| Some((*read, value))).map_err(|fault| malformed(*read, &fault))
            }
        }
    }
}

fn element(reader: &mut dyn BufRead) -> Result<serde_json::Result<Box<RawValue>>> {
    if let Some(b'{' | b'[' | b'"') = peek(reader)? {
        return Ok(Deserialize::deserialize(&mut serde_json::Deserializer::from_reader(
            reader.take(limits::LINE_BYTES),
        )));
    }
    // To find the end of a number, serde would use up the comma after it.
    let mut word = Vec::new();
    while word.len() as u64 <= limits::LINE_BYTES {
        let buffer = reader.fill_buf().map_err(unreadable)?;
        let length = memchr::memchr2(b',', b']', buffer).unwrap_or(buffer.len());
        if length == 0 {
            return Ok(serde_json::from_slice(&word));
        }
        word.extend_from_slice(&buffer[..length]);
        reader.consume(length);
    }
    Err(too_long())
}

fn too_long() -> Error {
    bad_input!("an item of the JSON array is longer than the limit of {}", Bytes(limits::LINE_BYTES))
}

fn malformed(row: u64, fault: &serde_json::Error) -> Error {
    let message = fault.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    bad_input!("row {row}: it is not valid JSON, or is longer than the limit of {}: {cause}", Bytes(limits::LINE_BYTES))
}

/// The next byte that is not white space.
fn peek(reader: &mut dyn BufRead) -> Result<Option<u8>> {
    let mut passed = 0;
    while passed <= limits::LINE_BYTES {
        let buffer = reader.fill_buf().map_err(unreadable)?;
        let spaces = buffer.iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        if spaces == 0 {
            return Ok(buffer.first().copied());
        }
        reader.consume(spaces);
        passed += spaces as u64;
    }
    Err(too_long())
}

/// Reads a byte of punctuation, if it comes next.
fn take(reader: &mut dyn BufRead, byte: u8) -> Result<bool> {
    let found = peek(reader)? == Some(byte);
    reader.consume(usize::from(found));
    Ok(found)
}
