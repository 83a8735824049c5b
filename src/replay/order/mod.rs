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
        Account, CellType,
        number::{self, DecimalMark, Number},
    },
    message::bad_input,
};

/// A longer number may be stored as text because no other type holds it.
const MOST_TYPED_DIGITS: usize = 18;

/// Whether a cell stands for no value, unless its column is text. A print shows a missing number as NaN.
pub(super) fn is_null(cell: &str, is_print: bool) -> bool {
    matches!(cell, "NULL" | "null" | "Null" | "NA" | "NaT" | "None") || is_print && number::is_nan(cell)
}

/// What is known of a column before its cells are looked at.
#[derive(Clone, Copy)]
pub(super) struct Typing {
    pub asked: Option<KeyType>,
    pub cell_type: Option<CellType>,
    /// It is one column of several, the order's included, so a date format is for it only if that fits.
    pub is_part: bool,
}

fn format_for<'a>(cells: Cells, typing: Typing, options: &'a ReadOptions) -> Option<&'a str> {
    let fits = |format: &&str| !typing.is_part || cells.iter().next().is_some_and(|cell| dates::fits(cell, format));
    options.date_format.as_deref().filter(fits)
}

/// The type that is asked for, or else the file's, or else a guess.
pub(super) fn key_type(cells: Cells, typing: Typing, options: &ReadOptions, account: &mut Account) -> KeyType {
    let by_format = format_for(cells, typing, options).map(|_| KeyType::Date);
    match (typing.asked.or(by_format), typing.cell_type) {
        (Some(key_type), _) => key_type,
        (None, Some(CellType::Number)) => KeyType::Float,
        (None, Some(CellType::Time)) => KeyType::Date,
        (None, cell_type) => {
            let guess = guess::guess(cells, account);
            if cell_type.is_some()
                && guess == KeyType::Float
                && cells.iter().all(|cell| cell.len() <= MOST_TYPED_DIGITS)
            {
                account.warn(
                    "the keys are stored as text, but are ordered as numbers; to keep their type, pass --key-type text",
                );
            }
            guess
        }
    }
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
    typing: Typing,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Ordered> {
    let mut values = Vec::new();
    let wanted = if options.training_rows() > 0 { cells.len() } else { 0 };
    let asked = typing.asked;
    let is_typed = typing.cell_type == Some(CellType::Number);
    let is_time = typing.cell_type == Some(CellType::Time);
    // A time that is asked for as a number has the order that it has as a time.
    let classes = match if is_time && matches!(key_type, KeyType::Int | KeyType::Float) {
        KeyType::Date
    } else {
        key_type
    } {
        KeyType::Date => {
            let instants = if is_time {
                dates::read_typed(cells, account)?
            } else {
                dates::read(cells, format_for(cells, typing, options), account)?
            };
            values.extend(
                instants[..wanted].iter().map(|&(seconds, nanoseconds)| seconds as f64 + f64::from(nanoseconds) / 1e9),
            );
            classify(instants, Ord::cmp)
        }
        KeyType::Hex => classify(
            cells
                .read(hexadecimal)
                .map_err(|index| bad_input!("{} is not a hexadecimal number", cells.describe(index)))?,
            Ord::cmp,
        ),
        KeyType::Natural => natural::classes(cells)?,
        KeyType::Text | KeyType::Auto => {
            let classes = text::classes(cells);
            account
                .warnings
                .extend(asked.is_none().then(|| hex_doubt(cells).or_else(|| text::doubt(cells, &classes))).flatten());
            classes
        }
        KeyType::Int | KeyType::Float => {
            let numbers =
                numbers::read(cells, if is_typed { Some(DecimalMark::Point) } else { options.decimal }, account)?;
            let is_integer = |number: &Number| number.is_whole() && number.is_finite();
            if let Some(index) = numbers.iter().position(|number| asked == Some(KeyType::Int) && !is_integer(number)) {
                return Err(bad_input!("{} is not an integer; pass --key-type float", cells.describe(index)));
            }
            let found = if numbers.iter().all(|number| number.plain) { KeyType::Int } else { KeyType::Float };
            account.warnings.extend(
                (asked.is_none() && !is_typed && found == KeyType::Float).then(|| numbers::doubt(cells)).flatten(),
            );
            key_type = asked.unwrap_or(found);
            let beyond = |number: &Number| if number.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
            values.extend(numbers[..wanted].iter().map(|number| number.to_real().unwrap_or(beyond(number))));
            classify(numbers, Number::compare)
        }
    };
    Ok(Ordered { key_type, classes, values })
}

/// Hexadecimal numbers of one length have the same order as text.
fn hex_doubt(cells: Cells) -> Option<String> {
    let first = cells.iter().next()?;
    let could_be = cells.iter().all(|cell| hexadecimal(cell).is_some())
        && cells.iter().any(|cell| cell.contains(|letter: char| letter.is_ascii_digit()));
    let is_doubtful = could_be && cells.iter().any(|cell| cell.len() != first.len());
    is_doubtful.then(|| {
        "the keys are ordered as text, but could all be hexadecimal numbers; if they are, pass --key-type hex"
            .to_owned()
    })
}

/// What orders as the number does: how many digits it has, and then those.
fn hexadecimal(cell: &str) -> Option<(usize, String)> {
    let digits = cell.strip_prefix("0x").or(cell.strip_prefix("0X")).unwrap_or(cell);
    let significant = digits.trim_start_matches('0');
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_number.then(|| (significant.len(), significant.to_ascii_lowercase()))
}
