//! Telling a column's type from its cells.

use std::{cell::LazyCell, collections::HashSet, net::Ipv4Addr};

use crate::{
    input::{Account, date, number, unit},
    replay::{column::Cells, options::KeyType},
};

/// Text gets a warning if more than one cell in so many would pass as something else.
const DOUBTFUL_PART: usize = 10;

/// A column is numbers, or dates, if half of its cells are, or half of its distinct cells. The second
/// test keeps a much repeated word such as `n/a` from turning numbers into text.
pub(super) fn guess(cells: Cells, account: &mut Account) -> KeyType {
    let distinct = LazyCell::new(|| cells.iter().collect::<HashSet<_>>());
    if are_hex_codes(cells) {
        return KeyType::Text;
    } else if cells.iter().all(is_dotted_month)
        && (cells.iter().any(|cell| cell.starts_with('0')) || distinct.len() > 2)
    {
        account
            .warn(format_args!("{} is taken as a month; if it is a number, pass --key-type float", cells.describe(0)));
        return KeyType::Date;
    }
    let numeric: fn(&str) -> bool = |cell| number::resembles(cell) || unit::strip_unit(cell).is_some();
    let mut doubts = Vec::new();
    for (key_type, resembles) in [(KeyType::Float, numeric), (KeyType::Date, date::resembles)] {
        let alike = cells.iter().filter(|cell| resembles(cell)).count();
        let is_most = alike > 0
            && (2 * alike >= cells.len()
                || 2 * distinct.iter().filter(|cell| resembles(cell)).count() >= distinct.len());
        if is_most && alike < cells.len() && cells.iter().all(|cell| cell.parse::<Ipv4Addr>().is_ok()) {
            account.warn("the keys are all addresses, and are ordered as by --key-type natural");
            return KeyType::Natural;
        } else if is_most {
            return key_type;
        } else if DOUBTFUL_PART * alike > cells.len() {
            let all = cells.len();
            let name = key_type.name();
            doubts.push(format!(
                "the keys are ordered as text, though {alike} of {all} would pass as {name}s; to find those that do not, pass --key-type {name}"
            ));
        }
    }
    // Times of day, and dates with no year, are too like other things for half of a column to tell.
    let is_version = |cell: &str| cell.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit());
    if cells.len() > 0 && cells.iter().all(date::could_be) && !cells.iter().all(is_version) {
        return KeyType::Date;
    }
    account.warnings.append(&mut doubts);
    KeyType::Text
}

/// Hexadecimal numbers of one length and one letter case are in order as text.
fn are_hex_codes(cells: Cells) -> bool {
    let is_in = |letters: &[u8]| {
        let is_code = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit() || letters.contains(&byte));
        cells.iter().all(|cell| cell.len() == cells.get(0).len() && is_code(cell))
    };
    (is_in(b"abcdef") || is_in(b"ABCDEF")) && !cells.iter().all(number::resembles)
}

/// As `02.2024`.
fn is_dotted_month(cell: &str) -> bool {
    cell.split_once('.').is_some_and(|(month, year)| {
        month.len() <= 2
            && year.len() == 4
            && matches!((month.parse(), year.parse()), (Ok(1..=12u8), Ok(1900..2100u16)))
    })
}
