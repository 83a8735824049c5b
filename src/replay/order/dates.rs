//! A column of dates, which has one order of day, month and year.

use crate::{
    Error, Result,
    input::{
        Account,
        date::{self, Extent, Format, Instant, Order, Stamp},
    },
    message::bad_input,
    replay::{column::Cells, ranking::classify},
};

const ASK: &str = "pass --date-format with day-first, month-first, year-first, or a format such as %d/%m/%Y";

fn named_order(format: &str) -> Option<Order> {
    Order::ALL.into_iter().find(|order| order.name() == format)
}

/// Whether a cell can be read with this value of `--date-format`.
pub(super) fn fits(cell: &str, format: &str) -> bool {
    named_order(format).map_or_else(|| Format::new(format)?.parse(cell), |order| date::parse(cell, order)).is_some()
}

fn not_a_date(cells: Cells, index: usize) -> Error {
    bad_input!(
        "{} is not a date that can be read, in a column of dates; mend or empty that cell, or {ASK}",
        cells.describe(index)
    )
}

pub(super) fn read(cells: Cells, format: Option<&str>, account: &mut Account) -> Result<Vec<Instant>> {
    let stamps = match format.map(|format| (format, named_order(format), Format::new(format))) {
        None => by_column(cells, account)?,
        Some((_, Some(order), _)) => {
            cells.read(|cell| date::parse(cell, order)).map_err(|index| not_a_date(cells, index))?
        }
        Some((text, _, None)) => return Err(bad_input!("`{text}` is no date format; {ASK}")),
        Some((text, _, Some(format))) => cells.read(|cell| format.parse(cell)).map_err(|index| {
            let year = if text.contains("%Y") { "; %Y is a whole year, and %y its last two digits" } else { "" };
            bad_input!("{} does not match the date format `{text}`{year}", cells.describe(index))
        })?,
    };
    check(cells, &stamps, account)?;
    Ok(stamps.iter().map(|stamp| stamp.instant).collect())
}

/// The cells of a column that its file says are times. Some lie beyond what any date can say.
pub(super) fn read_typed(cells: Cells, account: &mut Account) -> Result<Vec<Instant>> {
    let is_usual = |entry: &u32| date::beyond::parse(cells.column.cell(*entry)).is_none();
    let usual: Vec<u32> = cells.entries.iter().copied().filter(is_usual).collect();
    let mut read = read(Cells { entries: &usual, ..cells }, None, account)?.into_iter();
    Ok(cells.iter().filter_map(|cell| date::beyond::parse(cell).or_else(|| read.next())).collect())
}

/// Reads the cells in the one order that suits them all.
fn by_column<'a>(cells: Cells<'a>, account: &mut Account) -> Result<Vec<Stamp<'a>>> {
    let read = |order| cells.read(|cell| date::parse(cell, order));
    if cells.iter().all(date::is_unambiguous) {
        return read(Order::Day).map_err(|index| not_a_date(cells, index));
    }
    let difference = |a: &[Stamp], b: &[Stamp]| a.iter().zip(b).position(|(a, b)| a != b);
    let (order, stamps) = match [Order::Day, Order::Month].map(read) {
        [Ok(day), Ok(month)] => match difference(&day, &month) {
            Some(index) => {
                return Err(bad_input!(
                    "{} may have the day or the month first, and no other row tells; {ASK}",
                    cells.describe(index)
                ));
            }
            None => (Order::Day, day),
        },
        [Ok(day), Err(_)] => (Order::Day, day),
        [Err(_), Ok(month)] => (Order::Month, month),
        [Err(day), Err(month)] => {
            return read(Order::Year).map_err(|_| match cells.iter().position(|cell| !date::could_be(cell)) {
                Some(index) => not_a_date(cells, index),
                None if day == month => not_a_date(cells, day),
                None => bad_input!(
                    "{} has the day first, but {} has the month first",
                    cells.describe(month),
                    cells.describe(day)
                ),
            });
        }
    };
    // 24/01/31 is a date either way. With a day taken for the year, the dates scatter over decades.
    let Ok(by_year) = read(Order::Year) else { return Ok(stamps) };
    let Some(index) = difference(&stamps, &by_year) else { return Ok(stamps) };
    let span = |stamps: &[Stamp]| {
        let seconds = stamps.iter().map(|stamp| stamp.instant.0);
        seconds.clone().max().unwrap_or(0) - seconds.min().unwrap_or(0)
    };
    let classes = |stamps: &[Stamp]| classify(stamps.iter().map(|stamp| stamp.instant), Ord::cmp);
    let matters = classes(&stamps) != classes(&by_year);
    let (chosen, other, stamps) =
        if span(&by_year) < span(&stamps) { (Order::Year, order, by_year) } else { (order, Order::Year, stamps) };
    if matters {
        let cell = cells.describe(index);
        let chosen = chosen.name();
        let other = other.name();
        account.warn(format_args!(
            "{cell} is read {chosen}, which puts the dates closest together; if it is not, pass --date-format {other}"
        ));
    }
    Ok(stamps)
}

/// Refuses cells that cannot be compared, and warns of what they leave unsaid.
fn check(cells: Cells, stamps: &[Stamp], account: &mut Account) -> Result<()> {
    let Some(first) = stamps.first() else { return Ok(()) };
    let pair = |index| format!("{} and {}", cells.describe(0), cells.describe(index));
    if let Some(index) = stamps.iter().position(|stamp| stamp.extent != first.extent) {
        return Err(bad_input!(
            "{} cannot be compared, since one lacks a year or a day; mend or empty that cell",
            pair(index)
        ));
    } else if let Some(index) = stamps.iter().position(|stamp| stamp.unknown_zone != first.unknown_zone) {
        return Err(bad_input!(
            "{} cannot be compared, since a zone's offset is not known; write it as +hh:mm",
            pair(index)
        ));
    } else if first.extent == Extent::NoYear {
        account.warn("the dates have no year, so all are taken to be in one");
    }
    let is_short = |century| stamps.iter().any(|stamp| stamp.short_year.is_some_and(|year| year / 100 == century));
    if is_short(20) && (is_short(19) || stamps.iter().any(|stamp| stamp.short_year.is_none())) {
        account.warn("years of two digits are taken to lie from 1969 to 2068");
    }
    Ok(())
}
