//! The type of a column of keys, and the order that it gives them.

mod dates;
mod guess;
mod natural;
mod numbers;
mod text;

use super::{
    column::Cells,
    options::{KeyType, ReadOptions},
    ranking::classify,
};
use crate::{
    Result,
    input::{
        Account,
        number::{self, Number},
    },
    message::bad_input,
};

/// Whether a cell stands for no value, unless its column is text. A print shows a missing number as NaN.
pub(super) fn is_null(cell: &str, is_print: bool) -> bool {
    matches!(cell, "NULL" | "null" | "Null" | "NA" | "NaT" | "None") || is_print && number::is_nan(cell)
}

/// The type that is asked for, or else a guess. In a key of several columns, a date format is for those that it fits.
pub(super) fn key_type(cells: Cells, options: &ReadOptions, is_part: bool, account: &mut Account) -> KeyType {
    let fits = |format: &&str| !is_part || cells.iter().next().is_some_and(|cell| dates::fits(cell, format));
    let by_format = options.date_format.as_deref().filter(fits).map(|_| KeyType::Date);
    options.asked_type().or(by_format).unwrap_or_else(|| guess::guess(cells, account))
}

pub(super) struct Ordered {
    /// The type to report.
    pub key_type: KeyType,
    pub classes: Vec<u32>,
    /// Of numbers and dates, if training needs them.
    pub values: Vec<f64>,
}

pub(super) fn order(
    cells: Cells,
    mut key_type: KeyType,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Ordered> {
    let mut values = Vec::new();
    let wanted = if options.training_rows() > 0 { cells.len() } else { 0 };
    let asked = options.asked_type();
    let classes = match key_type {
        KeyType::Date => {
            let instants = dates::read(cells, options.date_format.as_deref(), account)?;
            values.extend(
                instants[..wanted].iter().map(|&(seconds, nanoseconds)| seconds as f64 + f64::from(nanoseconds) / 1e9),
            );
            classify(instants, Ord::cmp)
        }
        KeyType::Natural => natural::classes(cells)?,
        KeyType::Text | KeyType::Auto => {
            let classes = text::classes(cells);
            account.warnings.extend(asked.is_none().then(|| text::doubt(cells, &classes)).flatten());
            classes
        }
        KeyType::Int | KeyType::Float => {
            let numbers = numbers::read(cells, options.decimal, account)?;
            let is_integer = |number: &Number| number.is_whole() && number.is_finite();
            if let Some(index) = numbers.iter().position(|number| asked == Some(KeyType::Int) && !is_integer(number)) {
                return Err(bad_input!("{} is not an integer; pass --key-type float", cells.describe(index)));
            }
            let found = if numbers.iter().all(|number| number.plain) { KeyType::Int } else { KeyType::Float };
            account
                .warnings
                .extend((asked.is_none() && found == KeyType::Float).then(|| numbers::doubt(cells)).flatten());
            key_type = asked.unwrap_or(found);
            let beyond = |number: &Number| if number.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
            values.extend(numbers[..wanted].iter().map(|number| number.to_real().unwrap_or(beyond(number))));
            classify(numbers, Number::compare)
        }
    };
    Ok(Ordered { key_type, classes, values })
}
