//! A column of numbers: its unit, and its decimal mark.

use std::borrow::Cow;

use crate::{
    Error, Result,
    input::{
        Account, Delimiter,
        number::{self, DecimalMark, Number},
        unit::{self, is_currency},
    },
    message::bad_input,
    replay::{column::Cells, ranking::classify},
};

/// A cell without its unit.
fn bare(cell: &str) -> Cow<'_, str> {
    unit::strip_unit(cell).map_or(cell.into(), |stripped| stripped.number.into())
}

/// The advice names another order only for a cell that looks like one of its kind.
fn not_a_number(cells: Cells, index: usize) -> Error {
    let cell = cells.get(index);
    let other = if cell.trim_start_matches('v').starts_with(char::is_numeric) && cell.matches('.').count() > 1 {
        "; or, if the keys are versions or addresses, pass --key-type natural"
    } else if cells.iter().all(|cell| cell.bytes().all(|byte| byte.is_ascii_hexdigit())) {
        "; or, if the keys are hexadecimal, pass --key-type hex, and if they are codes, --key-type text"
    } else if cell.contains(char::is_numeric)
        && cell.chars().all(char::is_alphanumeric)
        && !cell.ends_with(['k', 'K', 'M'])
    {
        "; or, if the keys are codes and 10 is to come before 9, pass --key-type text"
    } else {
        ""
    };
    bad_input!("{} is not a number, in a column of numbers; mend or empty that cell{other}", cells.describe(index))
}

/// The unit that all cells have. Zero needs none, and neither does an amount of money.
fn common_unit(cells: Cells<'_>) -> Result<&str> {
    let stripped = || cells.iter().enumerate().filter_map(|(index, cell)| Some((index, unit::strip_unit(cell)?)));
    let first =
        stripped().find(|(_, stripped)| !stripped.unit.is_empty()).map(|(index, stripped)| (index, stripped.unit));
    let unit = first.map_or("", |(_, unit)| unit);
    if let Some((index, _)) = stripped().find(|(_, stripped)| stripped.is_debit && !is_currency(unit)) {
        return Err(bad_input!(
            "{} may be negative, as in accounts; if it is, put a minus before it",
            cells.describe(index)
        ));
    }
    let Some((first, _)) = first else { return Ok(unit) };
    let differs = |cell: &str| match unit::strip_unit(cell).map(|stripped| stripped.unit).filter(|own| !own.is_empty())
    {
        Some(own) => own != unit,
        None => !is_currency(unit) && number::resembles(cell) && cell.contains(|digit| ('1'..='9').contains(&digit)),
    };
    match cells.iter().position(differs) {
        Some(other) => Err(bad_input!(
            "{} and {} differ in their unit; write all in one, or if the keys are no amounts, pass --key-type text or natural",
            cells.describe(first),
            cells.describe(other)
        )),
        None => Ok(unit),
    }
}

pub(super) fn read(cells: Cells, given: Option<DecimalMark>, account: &mut Account) -> Result<Vec<Number>> {
    if let Some(index) = cells.iter().position(number::is_nan) {
        return Err(bad_input!(
            "{} is NaN, which has no place in an order; remove it, or empty the cell",
            cells.describe(index)
        ));
    }
    let is_bare = |cell: &str| {
        cell.ends_with(|last: char| last.is_ascii_digit()) && cell.bytes().all(|byte| matches!(byte, b','..=b'9'))
    };
    let is_decorated = !cells.iter().all(is_bare);
    let unit = if is_decorated { common_unit(cells)? } else { "" };
    let read = |mark| cells.read(|cell| Number::parse(&if is_decorated { bare(cell) } else { cell.into() }, mark));
    if given.is_some() || !cells.iter().any(|cell| cell.contains([',', '.'])) {
        return read(given.unwrap_or(DecimalMark::Point)).map_err(|index| not_a_number(cells, index));
    }
    match DecimalMark::BOTH.map(read) {
        [Ok(only), Err(_)] | [Err(_), Ok(only)] => Ok(only),
        [Err(point), Err(comma)] => Err(match cells.iter().position(|cell| !number::resembles(&bare(cell))) {
            Some(index) => not_a_number(cells, index),
            None => bad_input!(
                "{} has a decimal comma, but {} has a decimal point",
                cells.describe(point),
                cells.describe(comma)
            ),
        }),
        [Ok(point), Ok(comma)] => {
            // Every mark is followed by three digits. That matters only if the two readings order the keys differently.
            let index = point.iter().zip(&comma).position(|(a, b)| a != b).unwrap_or(0);
            let same_order = classify(&point, |a, b| a.compare(b)) == classify(&comma, |a, b| a.compare(b));
            let has_comma = cells.get(index).contains(',');
            let fix = "pass --decimal point or --decimal comma";
            let doubt = format!("{} may be a fraction or thousands", cells.describe(index));
            match account.delimiter {
                _ if same_order => {}
                None if !has_comma => {}
                _ if is_currency(unit) => {
                    account.warn(format_args!("{doubt}, and as money is taken as thousands; to choose, {fix}"));
                    return Ok(if has_comma { point } else { comma });
                }
                delimiter
                    if delimiter == Some(Delimiter::Semicolon) || has_comma && delimiter != Some(Delimiter::Comma) =>
                {
                    return Err(bad_input!("{doubt}; {fix}"));
                }
                _ => {
                    account.warn(format_args!("{doubt}, and the point is taken as the decimal mark; to choose, {fix}"))
                }
            }
            Ok(point)
        }
    }
}

/// A warning, if the numbers may be versions: `1.10` has a zero that `1.9` shows no need for.
pub(super) fn doubt(cells: Cells) -> Option<String> {
    let minor = |cell| {
        str::split_once(cell, '.').filter(|(major, minor)| [major, minor].iter().all(|part| part.parse::<u8>().is_ok()))
    };
    let minors = cells.iter().map(|cell| minor(cell).map(|(_, minor)| minor));
    let is_padded = |minor: Option<&str>| minor.is_none_or(|minor| minor.len() > 1 && minor.starts_with('0'));
    let has_short = !minors.clone().any(is_padded) && minors.clone().flatten().any(|minor| minor.len() == 1);
    let index = minors.flatten().position(|minor| has_short && minor.len() > 1 && minor.ends_with('0'))?;
    Some(format!("{} is taken as a number; if the keys are versions, pass --key-type natural", cells.describe(index)))
}
