//! The rows of JSON Lines, or of one JSON array.
//!
//! A field within a field is named with a dot, as `doc.id`. The items of a row that is an array are named 1, 2, …,
//! and a row that is one value is the column `key`.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    fmt,
    io::BufRead,
};

use csv::StringRecord;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{
    Account, Skip, date,
    json_values::Values,
    rows::{Columns, Rows, SAMPLED_BYTES, SAMPLED_ROWS, Usual},
    same_name,
    source::unreadable,
    text::Lines,
};
use crate::{Result, message::bad_input, system::limits};

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Lines,
    Array,
}

/// How the JSON below so many lines is laid out, if it is JSON.
pub(super) fn recognise_below(head: &[u8], skip: u64) -> Result<Option<Layout>> {
    let below =
        head.splitn((skip as usize).saturating_add(1), |&byte| byte == b'\n').nth(skip as usize).unwrap_or_default();
    // Whoever skips lines may be cutting a table out of something else.
    recognise(below).or_else(|error| if skip > 0 { Ok(None) } else { Err(error) })
}

fn recognise(head: &[u8]) -> Result<Option<Layout>> {
    let text = String::from_utf8_lossy(head);
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let content = lines.clone().skip_while(|line| line.starts_with('#'));
    let start: String = content.clone().flat_map(str::chars).filter(|letter| !letter.is_whitespace()).take(2).collect();
    let is_array = |text: &str| text.starts_with('[') && serde_json::from_str::<IgnoredAny>(text).is_ok();
    let opens_json = |line: &str| {
        let is_list = line.starts_with('[') && line.ends_with(']') && line.contains(',') && !date::could_be(line);
        is_list && is_array(&format!("{}]", line.split(',').next().unwrap_or_default()))
            || line == "{"
            || line == "["
            || (line.starts_with("{\"") || line.starts_with("[{\"")) && line.contains(':')
    };
    Ok(match start.as_str() {
        "{\"" | "{}" => Some(Layout::Lines),
        "[{" | "[]" => Some(Layout::Array),
        _ if content.take(2).filter(|line| is_array(line)).count() == 2 => Some(Layout::Lines),
        _ if start.starts_with('[')
            && serde_json::from_str::<IgnoredAny>(&text).err().is_none_or(|fault| fault.is_eof()) =>
        {
            Some(Layout::Array)
        }
        _ if lines.take(4).any(opens_json) => {
            return Err(bad_input!(
                "it has text above its JSON, or JSON that is not valid at its start; --skip leaves lines out"
            ));
        }
        _ => None,
    })
}

pub(super) fn open(
    layout: Layout,
    mut reader: Box<dyn BufRead>,
    skip: u64,
    account: &mut Account,
) -> Result<(Box<dyn Rows>, Columns)> {
    for _ in 0..skip {
        let mut line = Vec::new();
        reader.read_until(b'\n', &mut line).map_err(unreadable)?;
        account.skipped_top.get_or_insert_with(|| String::from_utf8_lossy(&line).trim_end().to_owned());
    }
    account.skip(Skip::OutsideTable, skip);
    account.lines_above = (skip > 0).then_some(skip);
    let mut values;
    (account.format, values) = match layout {
        Layout::Lines => ("JSON Lines", Values::Lines(Lines::new(reader), String::new())),
        Layout::Array => ("JSON array", Values::Array { reader, read: 0, closed: false }),
    };
    if let Values::Lines(lines, _) = &mut values {
        lines.number = skip;
    }
    let mut ahead = VecDeque::new();
    let mut names = BTreeSet::new();
    let mut bytes = 0;
    while let Some((number, value)) = values.next(account)? {
        add_names(&value, "", limits::NESTING, &mut names);
        bytes += value.get().len();
        ahead.push_back((number, value));
        if ahead.len() == SAMPLED_ROWS || bytes > SAMPLED_BYTES {
            break;
        }
    }
    let names: Vec<String> = names.into_iter().collect();
    let sampled = |(_, value): &(u64, Box<RawValue>)| {
        let fields = fields(value);
        names.iter().map(|name| find(value, &fields, name).and_then(cell).unwrap_or_default()).collect()
    };
    let sample = ahead.iter().map(sampled).collect();
    let is_pair = ahead.iter().all(|(_, value)| value.get().starts_with('[')) && names.len() == 2;
    let usual = Usual::key(if is_pair { &[0, 1] } else { &[] });
    Ok((Box::new(JsonRows { values, ahead }), Columns { names, sample, usual, is_open: true, ..Columns::default() }))
}

/// Values stay as text, so that integers of any size keep their digits.
type Fields<'a> = BTreeMap<String, &'a RawValue>;

/// Reads an object's fields. A name that is there twice, with two values, gets the empty list, which is no cell.
struct Object;

impl<'a> Visitor<'a> for Object {
    type Value = Fields<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut entries: M) -> Result<Fields<'a>, M::Error> {
        let mut fields = Fields::new();
        while let Some((name, value)) = entries.next_entry::<String, &RawValue>()? {
            let kept = fields.entry(name).or_insert(value);
            if kept.get() != value.get() {
                *kept = serde_json::from_str("[]").expect("it is JSON");
            }
        }
        Ok(fields)
    }
}

/// Those of an object or an array. Anything else has none.
fn fields(value: &RawValue) -> Fields<'_> {
    match value.get().as_bytes()[0] {
        b'{' => serde_json::Deserializer::from_str(value.get()).deserialize_map(Object).unwrap_or_default(),
        b'[' => {
            let items = serde_json::from_str::<Vec<&RawValue>>(value.get()).unwrap_or_default();
            (1..=limits::COLUMNS).map(|number| number.to_string()).zip(items).collect()
        }
        _ => Fields::new(),
    }
}

fn add_names(value: &RawValue, prefix: &str, depth: usize, names: &mut BTreeSet<String>) {
    if !value.get().starts_with(['{', '[']) {
        names.insert("key".to_owned());
    }
    for (name, field) in fields(value) {
        if names.len() == limits::COLUMNS {
            return;
        } else if field.get().starts_with('{') && depth > 1 {
            add_names(field, &format!("{prefix}{name}."), depth - 1, names);
        } else {
            names.insert(format!("{prefix}{name}"));
        }
    }
}

fn find<'a>(value: &'a RawValue, own: &Fields<'a>, name: &str) -> Option<&'a RawValue> {
    let named =
        |name: &str| own.get(name).or_else(|| own.iter().find(|(key, _)| same_name(key, name)).map(|(_, field)| field));
    let nested = |(dot, _)| {
        named(&name[..dot])
            .and_then(|inner| find(inner, &fields(inner), &name[dot + 1..]).filter(|_| inner.get().starts_with('{')))
    };
    let is_bare = name == "key" && !value.get().starts_with(['{', '[']);
    is_bare.then_some(value).or_else(|| named(name).copied()).or_else(|| name.match_indices('.').find_map(nested))
}

/// A value as a table's cell: a string unquoted, a number as written, and `null` as nothing.
/// An array or an object is no cell.
fn cell(value: &RawValue) -> Option<String> {
    match value.get() {
        "null" => Some(String::new()),
        text if text.starts_with('"') => serde_json::from_str(text).ok(),
        text => (!text.starts_with(['[', '{'])).then(|| text.to_owned()),
    }
}

struct JsonRows {
    values: Values,
    ahead: VecDeque<(u64, Box<RawValue>)>,
}

impl Rows for JsonRows {
    fn next(&mut self, row: &mut StringRecord, columns: &Columns, account: &mut Account) -> Result<Option<u64>> {
        let next = self.ahead.pop_front().map_or_else(|| self.values.next(account), |next| Ok(Some(next)))?;
        let Some((number, value)) = next else { return Ok(None) };
        let fields = fields(&value);
        row.clear();
        for (column, name) in columns.names.iter().enumerate() {
            let is_wanted = columns.wanted.contains(&column);
            let found = (is_wanted || columns.watched.contains(&column)).then(|| find(&value, &fields, name)).flatten();
            let text = found.map_or(Some(String::new()), cell).or((!is_wanted).then(String::new));
            row.push_field(
                &text.ok_or_else(|| {
                    bad_input!("row {number}: `{name}` is neither a number nor text, or is there twice")
                })?,
            );
        }
        Ok(Some(number))
    }
}
