//! TOML files, with the line of any mistake.

use std::{fmt, marker::PhantomData, ops::Range, path::Path, str::FromStr};

use serde::{Deserialize, Deserializer, de};

use super::Source;
use crate::{
    Error, Result,
    message::{bad_input, names},
    system::{limits, memory},
};

/// What the parser takes. Each dot or brace may start a table, whose first entry gets a whole node of a tree.
const BYTES_PER_TABLE: u64 = 2048;
const BYTES_PER_VALUE: u64 = 512;

/// A TOML text, and its name for messages.
pub(crate) struct TomlFile {
    pub name: String,
    pub text: String,
}

impl TomlFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::from_source(path.display().to_string(), Source::open(path))
    }

    pub(crate) fn from_source(name: String, source: Result<Source>) -> Result<Self> {
        let text = source.and_then(|source| source.into_text(limits::TOML_BYTES)).map_err(|error| error.at(&name))?;
        let count = |marks: &[u8]| text.bytes().filter(|byte| marks.contains(byte)).count() as u64;
        let needed = BYTES_PER_TABLE * count(b".{") + BYTES_PER_VALUE * count(b"=,[");
        memory::ensure(needed, "parsing it").map_err(|error| error.at(&name))?;
        Ok(Self { name, text: text.replace("\r\n", "\n").replace('\r', "\n") })
    }

    pub(crate) fn parse<T: de::DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|mistake| {
            let span = mistake.span().unwrap_or(0..0);
            self.locate(self.lookalike(&span).unwrap_or_else(|| with_suggestion(mistake.message().trim())), span)
        })
    }

    /// A character at a mistake that only looks like TOML's own, as text copied from a web page has.
    fn lookalike(&self, span: &Range<usize>) -> Option<Error> {
        self.text.parse::<toml::Table>().err()?;
        let near = self
            .text
            .char_indices()
            .filter(|&(index, letter)| index + letter.len_utf8() >= span.start && index <= span.end);
        near.take(1000).find_map(|(_, letter)| {
            let (name, instead) = match letter {
                '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", "a plain space"),
                '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => ("an invisible character", "nothing"),
                '“' | '”' | '„' | '‘' | '’' => ("a curly quote", "a straight one"),
                '–' | '—' | '−' => ("a dash", "a hyphen"),
                _ if letter.is_whitespace() && !letter.is_ascii() => ("an unusual space", "a plain space"),
                _ => return None,
            };
            Some(bad_input!(
                "it has {name} (U+{:04X}), which TOML does not take; put {instead} in its place",
                u32::from(letter)
            ))
        })
    }

    /// Puts the file and the line of a span before an error's message.
    pub(crate) fn locate(&self, error: Error, span: Range<usize>) -> Error {
        error.at(self.place(span))
    }

    pub(crate) fn place(&self, span: Range<usize>) -> String {
        let line = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}: line {line}", self.name)
    }
}

/// Reads a value that has been taken out of its file. The caller knows its line.
pub(crate) fn convert<T: de::DeserializeOwned>(value: toml::Value) -> Result<T> {
    value.try_into().map_err(|mistake: toml::de::Error| with_suggestion(mistake.message().trim()))
}

/// An entry of a list as a table, in which a plain string stands under `name`.
pub(crate) fn as_table(entry: &toml::Value) -> Result<toml::Table> {
    match entry {
        toml::Value::String(_) => Ok(toml::Table::from_iter([("name".to_owned(), entry.clone())])),
        toml::Value::Table(table) => Ok(table.clone()),
        other => Err(bad_input!("an entry must be a name or a table, but is {other}")),
    }
}

/// Takes a key out of a table.
pub(crate) fn take<T: de::DeserializeOwned>(table: &mut toml::Table, key: &str) -> Result<Option<T>> {
    table.remove(key).map(convert).transpose().map_err(|error| error.at(key))
}

/// A value, or each of a list, as it would be typed on the command line.
pub(crate) fn texts(value: toml::Value) -> Result<Vec<String>> {
    convert::<OneOrMany<String>>(value).map(OneOrMany::into_vec)
}

/// Rewords serde's "unknown field `x`, expected one of `a`, `b`" to offer the nearest name.
fn with_suggestion(message: &str) -> Error {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(" `").next(), quoted.next()) {
        (Some("unknown field"), Some(typed)) => names::unknown("key", typed, quoted),
        (Some("unknown variant"), Some(typed)) => names::unknown("value", typed, quoted),
        _ => bad_input!("{message}"),
    }
}

/// A value that a file gives as a string or a number, read as the same text on the command line would be.
#[derive(Clone, Debug)]
pub(crate) struct Typed<T>(pub T);

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for Typed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalar(PhantomData))
    }
}

struct Scalar<T>(PhantomData<T>);

impl<T: FromStr<Err: fmt::Display>> de::Visitor<'_> for Scalar<T> {
    type Value = Typed<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a number or a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Typed<T>, E> {
        text.trim().parse().map(Typed).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Typed<T>, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Typed<T>, E> {
        self.visit_str(&number.to_string())
    }

    /// A double prints as the shortest decimal that gives it, which is the one typed if that had at most 15 digits.
    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Typed<T>, E> {
        self.visit_str(&number.to_string())
    }
}

/// Reads an optional field as [`Typed`] does, for `deserialize_with`.
pub(crate) fn typed<'de, D: Deserializer<'de>, T: FromStr<Err: fmt::Display>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Typed::deserialize(deserializer).map(|Typed(value)| Some(value))
}

/// One number or string, or a list of them.
#[derive(Clone, Debug)]
pub(crate) enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    pub(crate) fn into_vec(self) -> Vec<T> {
        match self {
            Self::One(one) => vec![one],
            Self::Many(many) => many,
        }
    }
}

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let read = |value: toml::Value| {
            Typed::<T>::deserialize(value).map(|Typed(value)| value).map_err(|error| de::Error::custom(error.message()))
        };
        match toml::Value::deserialize(deserializer)? {
            toml::Value::Array(values) if values.is_empty() => Err(de::Error::custom("the list is empty")),
            toml::Value::Array(values) => values.into_iter().map(read).collect::<Result<_, _>>().map(Self::Many),
            value => read(value).map(Self::One),
        }
    }
}
