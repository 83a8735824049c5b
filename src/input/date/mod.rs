//! Dates and times as people and programs write them.
//!
//! The crates that guess a date's form do so cell by cell, so they can read one row day first and the next month
//! first. Here the caller chooses one order for a whole column.

pub(crate) mod beyond;
mod format;
mod parts;
mod stamp;

use chrono::NaiveDate;
pub(crate) use format::Format;
use parts::{Digits, Parts};
use stamp::{ANY_YEAR, full_year, midnight};
pub(crate) use stamp::{Extent, Instant, Stamp};

/// How to read a date such as 01/02/03.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Day,
    Month,
    /// Only for years of two digits.
    Year,
}

impl Order {
    pub(crate) const ALL: [Self; 3] = [Self::Day, Self::Month, Self::Year];

    /// As `--date-format` takes it.
    pub(crate) fn name(self) -> &'static str {
        ["day-first", "month-first", "year-first"][self as usize]
    }
}

/// No date is longer, even with its zone spelled out.
const LONGEST: usize = 100;

/// Later than any date, in seconds, with room to take differences.
const END_OF_TIME: i64 = 1 << 60;

/// The parts of a date that are given.
struct Calendar {
    year: Option<Digits>,
    month: Option<u32>,
    day: Option<Digits>,
}

fn parts(text: &str) -> Option<Parts<'_>> {
    (text.len() <= LONGEST && !text.bytes().all(|byte| byte.is_ascii_digit())).then(|| Parts::of(text))?
}

/// Reads a cell in any known form.
pub(crate) fn parse(text: &str, order: Order) -> Option<Stamp<'_>> {
    // As PostgreSQL and DuckDB write the ends of time.
    let end =
        |seconds| Some(Stamp { instant: (seconds, 0), extent: Extent::Dated, short_year: None, unknown_zone: None });
    match text {
        "infinity" => end(END_OF_TIME),
        "-infinity" => end(-END_OF_TIME),
        _ => stamp(&parts(text)?, order),
    }
}

/// Whether a cell reads the same in every order.
pub(crate) fn is_unambiguous(text: &str) -> bool {
    parts(text)
        .is_none_or(|parts| Order::ALL.map(|order| stamp(&parts, order)).windows(2).all(|pair| pair[0] == pair[1]))
}

/// Tells which number is which.
fn arrange(parts: &Parts, order: Order) -> Option<Calendar> {
    let month = |number: Digits| (number.len <= 2).then_some(Some(number.value));
    let day_and_month = |a, b| [(a, b), (b, a)].get(order as usize).copied();
    let is_year = |number: Digits| number.len == 4 && (1000..3000).contains(&number.value);
    let is_marked = |count: usize| parts.marks.len() >= count;
    let (year, month, day) = match (parts.month, &parts.numbers[..]) {
        (None, []) => parts.time.map(|_| (None, None, None))?,
        (named, []) => (None, named, None),
        (named @ Some(_), &[year]) if is_year(year) => (Some(year), named, None),
        // Spreadsheets write February 2024 as Feb-24, and 24 February as 24-Feb.
        (named @ Some(_), &[year])
            if parts.month_leads && parts.time.is_none() && parts.marks.iter().any(|&mark| mark != '.') =>
        {
            (Some(year), named, None)
        }
        (named @ Some(_), &[day]) => (None, named, Some(day)),
        (named @ Some(_), &[year, day]) if year.len > 2 => (Some(year), named, Some(day)),
        (named @ Some(_), &[day, year]) => (Some(year), named, Some(day)),
        (None, &[year, number] | &[number, year]) if is_year(year) && is_marked(1) && parts.time.is_none() => {
            (Some(year), month(number)?, None)
        }
        (None, &[a, b]) if is_marked(1) && parts.time.is_some() => {
            let (day, number) = day_and_month(a, b)?;
            (None, month(number)?, Some(day))
        }
        (None, &[year, number, day]) if is_marked(2) && (year.len > 2 || order == Order::Year) => {
            (Some(year), month(number)?, Some(day))
        }
        (None, &[a, b, year]) if is_marked(2) => {
            let (day, number) = day_and_month(a, b)?;
            (Some(year), month(number)?, Some(day))
        }
        _ => return None,
    };
    Some(Calendar { year, month, day })
}

fn stamp<'a>(parts: &Parts<'a>, order: Order) -> Option<Stamp<'a>> {
    let Calendar { year, month, day } = arrange(parts, order)?;
    let short_year = year.filter(|year| year.len == 2).map(|year| full_year(year.value as i32));
    let whole_year =
        |year: Digits| Some(i32::try_from(year.value).ok()? * parts.year_sign.or((year.len == 4).then_some(1))?);
    let number = short_year.or(year.map_or(Some(ANY_YEAR), whole_year))?;
    let day = day.map_or(Some(1), |day| (day.len <= 2).then_some(day.value))?;
    let date = NaiveDate::from_ymd_opt(number, month.unwrap_or(1), day)?;
    let (hour, seconds, nanoseconds) = parts.time.map_or((0, 0, 0), |time| (time.hour, time.seconds, time.nanoseconds));
    let hour = match parts.is_after_noon {
        Some(is_after_noon) => (hour <= 12).then(|| hour % 12 + 12 * u32::from(is_after_noon))?,
        None => (hour < 24 || hour == 24 && seconds == 0).then_some(hour)?,
    };
    let extent = year.map_or(month.map_or(Extent::TimeOfDay, |_| Extent::NoYear), |_| Extent::Dated);
    let seconds = midnight(date) + i64::from(3600 * hour + seconds) - i64::from(parts.offset.unwrap_or(0));
    Some(Stamp { instant: (seconds, nanoseconds), extent, short_year, unknown_zone: parts.unknown_zone })
}

/// Whether a cell can be read as a date or a time in some order, if only as a month's name or as `3:16`.
pub(crate) fn could_be(text: &str) -> bool {
    parts(text).is_some_and(|parts| Order::ALL.into_iter().any(|order| stamp(&parts, order).is_some()))
}

/// Whether a cell is surely meant as a date, even if there is no such day, as with 31.02.2024. Versions such as 1.10.12,
/// and decimals such as 12.2024, are not.
pub(crate) fn resembles(text: &str) -> bool {
    let Some(parts) = parts(text) else { return false };
    let lens: Vec<usize> = parts.numbers.iter().map(|number| number.len).collect();
    let is_dated = || stamp(&parts, Order::Day).is_some_and(|stamp| stamp.extent == Extent::Dated);
    match (parts.month, &lens[..], &parts.marks[..]) {
        (Some(_), [_, _], _) => true,
        (None, [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4], [_, _, ..]) => true,
        (None, [2, 2, 2], [_, _, ..]) | (None, [1 | 2, 1 | 2, 2], ['/', '/', ..]) => true,
        (None, [_, _, _], _) => parts.time.is_some() && could_be(text),
        (None, _, ['.']) => false,
        _ => is_dated(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_the_same_instant() {
        let spellings = [
            "2015-01-31T01:00:00Z",
            "2015-01-31T03:00:00+02:00",
            "2015-01-30 20:00:00-0500",
            "2015-01-31 02:00:00+01",
            "2015-01-31 01:00:00.000 UTC",
            "2015-01-31 01:00:00,000",
            "2015-01-31 02:00:00 +0100 CET",
            "2015-01-31T02:00+01:00[Europe/Paris]",
            "2015/01/31 01:00:00",
            "2015:01:31 01:00:00",
            "2015-01-31-01.00.00.000000",
            "20150131T010000Z",
            "31.01.2015 1:00",
            "31. 1. 2015 1:00",
            "31/01/15 01:00",
            "01:00 31-Jan-2015",
            "Jan 31 2015 1:00 AM",
            "January 31st, 2015 at 1\u{202f}a.m.",
            "January 31, 2015, 01:00",
            "Sat, 31 Jan 2015 01:00:00 GMT",
            "Fri, 30 Jan 2015 17:00:00 -0800 (PST)",
            "Sat Jan 31 01:00:00 2015",
            "Fri Jan 30 20:00:00 EST 2015",
            "Sat Jan 31 06:30:00 2015 +0530",
            "Fri Jan 30 23:00:00 -0200 2015",
            "Sat Jan 31 2015 02:00:00 GMT+0100 (Central European Standard Time)",
            "[31/Jan/2015:01:00:00 +0000]",
            "31-JAN-2015 01:00:00",
            "31-JAN-15 01.00.00.000000 AM",
            "2015年1月31日 1時0分0秒",
            "2015. 1. 31. 오전 1:00:00",
        ];
        for text in spellings {
            assert_eq!(parse(text, Order::Day).map(|stamp| stamp.instant), Some((1_422_666_000, 0)), "{text}");
            assert!(resembles(text), "{text}");
        }
        for text in ["Feb-24", "02/2024", "2024-02", "February 2024", "2/1/24", "Feb '24", "2024年2月"] {
            assert_eq!(parse(text, Order::Month).map(|stamp| stamp.instant), Some((1_706_745_600, 0)), "{text}");
        }
    }

    #[test]
    fn what_is_no_date_is_not_read() {
        for text in
            ["2015-02-30", "1.2.3", "2015-01-31 25:00", "2015-01-31 13:00 PM", "20150131", "1 2 2015", "9:5", "Mayo 5"]
        {
            assert_eq!(parse(text, Order::Day), None, "{text}");
        }
        assert!(["01/02/03", "2015-02-30", "31-Jan-00"].into_iter().all(resembles));
        assert!(!["1.2.3", "1.10.12", "12.2024", "May", "3:16", "3 10 2004"].into_iter().any(resembles));
    }

    #[test]
    fn a_format_reads_fractions_zones_and_short_years_as_posix_and_python_do() {
        let read = |format, text| Format::new(format).unwrap().parse(text).map(|stamp| stamp.instant);
        assert!(read("%S.%f", "07.25") < read("%S.%f", "07.5"));
        assert_eq!(read("%F %R %Z", "2015-01-30 17:00 PST"), Some((1_422_666_000, 0)));
        assert_eq!(read("%d/%m/%Y", "01/02/99"), None);
        assert!(read("%M:%S", "09:59") < read("%M:%S", "10:00"));
        assert_eq!([read("%y", "69"), read("%y", "68")], [read("%Y", "1969"), read("%Y", "2068")]);
        assert!(read("%G-W%V", "2024-W09").is_some_and(|ninth| Some(ninth) < read("%G-W%V", "2024-W10")));
    }
}
