//! What separates the cells of a row.

use std::{fmt, str::FromStr};

use crate::{Error, Result, message::bad_input};

/// The longest text between two cells, in bytes.
const LONGEST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delimiter {
    Comma,
    Semicolon,
    Tab,
    Bar,
    /// Any run of spaces.
    Space,
    /// One column: each line is a cell.
    None,
    /// Any other text, padded with zeros.
    Text([u8; LONGEST]),
}

/// Each with its name, and the byte that it is. No UTF-8 has that of `None`.
const NAMED: [(Delimiter, &str, u8); 6] = [
    (Delimiter::Comma, "comma", b','),
    (Delimiter::Semicolon, "semicolon", b';'),
    (Delimiter::Tab, "tab", b'\t'),
    (Delimiter::Bar, "bar", b'|'),
    (Delimiter::Space, "space", b' '),
    (Delimiter::None, "none", 0xff),
];

impl Delimiter {
    /// As in MovieLens.
    pub(super) const COLONS: Self = Self::Text(*b"::\0\0\0\0\0\0\0\0\0\0\0\0\0\0");

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(_, name, _)| name)
    }

    /// Other text is cut as a zero byte, which no line has.
    pub(super) fn byte(self) -> u8 {
        NAMED.iter().find(|(named, ..)| *named == self).map_or(0, |&(.., byte)| byte)
    }

    pub(super) fn text(&self) -> Option<&str> {
        let Self::Text(bytes) = self else { return None };
        std::str::from_utf8(bytes).ok().map(|text| text.trim_end_matches('\0'))
    }
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = if text == "\\t" { "tab" } else { text };
        if let Some(&(named, ..)) =
            NAMED.iter().find(|(_, name, byte)| text.eq_ignore_ascii_case(name) || text.as_bytes() == [*byte])
        {
            return Ok(named);
        } else if !(1..=LONGEST).contains(&text.len()) || text.contains(['\0', '\n', '\r', '"']) {
            return Err(bad_input!("a delimiter has 1 to {LONGEST} bytes, and no quote or line break"));
        }
        let mut bytes = [0; LONGEST];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(Self::Text(bytes))
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = NAMED.iter().find(|(named, ..)| named == self).map(|&(_, name, _)| name);
        formatter.write_str(name.or(self.text()).unwrap_or_default())
    }
}

impl serde::Serialize for Delimiter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
