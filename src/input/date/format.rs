//! Dates by a `strftime` format. chrono reads all of it but `%f`, which it takes for a count of nanoseconds, and
//! `%Z`, which it passes over.

use chrono::{
    Weekday,
    format::{Fixed, Item, Numeric, Parsed, StrftimeItems, parse_and_remainder},
};

use super::stamp::{ANY_YEAR, Extent, Stamp, fraction, full_year, midnight, zone_offset};

pub(crate) struct Format<'a>(Vec<Item<'a>>);

impl<'a> Format<'a> {
    pub(crate) fn new(format: &'a str) -> Option<Self> {
        StrftimeItems::new(format).parse().ok().filter(|_| format.contains('%')).map(Self)
    }

    pub(crate) fn parse<'t>(&self, mut text: &'t str) -> Option<Stamp<'t>> {
        let mut parsed = Parsed::new();
        let mut zone = None;
        for item in &self.0 {
            text = match item {
                Item::Numeric(Numeric::Nanosecond, _) => {
                    let (nanoseconds, rest) = fraction(text)?;
                    parsed.set_nanosecond(nanoseconds.into()).ok().map(|()| rest)?
                }
                Item::Fixed(Fixed::TimezoneName) => {
                    let name =
                        text.split(|letter: char| !letter.is_ascii_alphabetic() && !"/_".contains(letter)).next()?;
                    zone = Some(name).filter(|name| !name.is_empty());
                    &text[zone?.len()..]
                }
                Item::Numeric(Numeric::Year, _) => {
                    let rest = parse_and_remainder(&mut parsed, text, [item].into_iter()).ok()?;
                    (text[..text.len() - rest.len()].trim().len() > 2).then_some(rest)?
                }
                _ => parse_and_remainder(&mut parsed, text, [item].into_iter()).ok()?,
            };
        }
        let offset = parsed.offset().or(zone.and_then(zone_offset));
        let stamp = stamp(parsed, offset.unwrap_or(0)).filter(|_| text.is_empty())?;
        Some(Stamp { unknown_zone: zone.filter(|_| offset.is_none()), ..stamp })
    }
}

/// A format may leave out any part at either end.
fn stamp(mut parsed: Parsed, offset: i32) -> Option<Stamp<'static>> {
    let short_year = parsed.year_mod_100().filter(|_| parsed.year_div_100().is_none()).map(full_year);
    let has_year = parsed.year().or(parsed.year_mod_100()).or(parsed.isoyear()).or(parsed.isoyear_mod_100()).is_some();
    let has_week = parsed.isoweek().or(parsed.week_from_mon()).or(parsed.week_from_sun()).is_some();
    let extent = match parsed.month().or(parsed.day()).or(parsed.ordinal()) {
        _ if has_year || parsed.timestamp().is_some() => Extent::Dated,
        None if !has_week => Extent::TimeOfDay,
        _ => Extent::NoYear,
    };
    // Each setter keeps a value that is there.
    if let Some(year) = short_year.or((!has_year).then_some(ANY_YEAR)) {
        _ = parsed.set_year(year.into());
    }
    if has_week {
        _ = parsed.set_weekday(Weekday::Thu);
    } else if parsed.ordinal().is_none() {
        _ = (parsed.set_day(1), parsed.set_month(1));
    }
    if parsed.hour_mod_12().is_none() {
        _ = parsed.set_hour(0);
    }
    let hour = 12 * parsed.hour_div_12()? + parsed.hour_mod_12()?;
    let time = i64::from(3600 * hour + 60 * parsed.minute().unwrap_or(0) + parsed.second().unwrap_or(0));
    let seconds =
        parsed.timestamp().or_else(|| Some(midnight(parsed.to_naive_date().ok()?) + time - i64::from(offset)))?;
    Some(Stamp { instant: (seconds, parsed.nanosecond().unwrap_or(0)), extent, short_year, unknown_zone: None })
}
