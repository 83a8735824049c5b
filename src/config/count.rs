//! Counts as people type them.

use std::{fmt, str::FromStr};

use crate::{
    Error, Result,
    input::{
        number::{DecimalMark, Number},
        quoted,
    },
    message::bad_input,
};

/// A whole number: `1e6`, `2.5e5`, `2^20`, `1_000_000`, `1,000,000`, `100k` or `1M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Count(pub u64);

/// The base and exponent of `2^20` or `2**20`.
fn power(text: &str) -> Option<(u64, u32)> {
    let (base, exponent) = text.split_once('^').or_else(|| text.split_once("**"))?;
    Some((base.trim().parse().ok()?, exponent.trim().parse().ok()?))
}

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shown = quoted(text);
        let text = text.trim();
        let too_large = || bad_input!("{shown} is too large");
        if let Some((base, exponent)) = power(text) {
            return base.checked_pow(exponent).map(Self).ok_or_else(too_large);
        }
        let suffixes = [(['k', 'K'], 3), (['m', 'M'], 6), (['g', 'G'], 9), (['b', 'B'], 9)];
        let suffixed =
            suffixes.into_iter().find_map(|(letters, power)| Some((text.strip_suffix(letters)?.trim_end(), power)));
        let (digits, power) = suffixed.unwrap_or((text, 0));
        let digits = digits.replace('_', "");
        let [point, comma] =
            DecimalMark::BOTH.map(|mark| Number::parse(&digits, mark).map(|number| number.scaled(power)));
        if let (Some(point), Some(comma)) = (&point, &comma)
            && point != comma
            && point.is_whole()
            && !point.plain
            && power == 0
        {
            return Err(bad_input!("{shown} is ambiguous: its point may be decimal or group thousands; leave it out"));
        }
        let forms = "write it like 1000000, 1e6, 2^20, 1_000_000 or 100k";
        let number = point.or(comma).ok_or_else(|| bad_input!("{shown} is not a count; {forms}"))?;
        match number.to_whole() {
            Some(count) => Ok(Self(count)),
            None if number.is_negative() => Err(bad_input!("{shown} is negative")),
            None if number.is_whole() => Err(too_large()),
            None => Err(bad_input!("{shown} is not a whole number")),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// One count, or a range of them that doubles: `2^14..2^20`.
#[derive(Clone, Debug)]
pub(crate) struct Counts(pub Vec<u64>);

impl FromStr for Counts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((first, last)) = text.split_once("..") else { return Ok(Self(vec![text.parse::<Count>()?.0])) };
        let Count(low) = first.parse()?;
        let Count(high) = last.trim_start_matches('=').parse()?;
        if low == 0 || low > high {
            return Err(bad_input!("the range {} must rise from 1 or more", quoted(text)));
        }
        let doubled = std::iter::successors(Some(low), |count| count.checked_mul(2));
        Ok(Self(doubled.take_while(|&count| count <= high).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling() {
        for text in [
            "1e6",
            "1E+6",
            "10^6",
            "1_000_000",
            "1,000,000",
            "1.000.000",
            "1 000 000",
            "1000k",
            "1M",
            "0.001G",
            "1000000.0",
        ] {
            assert_eq!(text.parse::<Count>().unwrap(), Count(1_000_000), "{text}");
        }
        assert_eq!(
            ["2.5e5", "2^20", "1,000", "1.5k", "0"].map(|text| text.parse::<Count>().unwrap().0),
            [250_000, 1 << 20, 1000, 1500, 0]
        );
    }

    #[test]
    fn says_what_is_wrong() {
        let faults = [
            ("1.5", "not a whole"),
            ("1,5", "not a whole"),
            ("1e-3", "not a whole"),
            ("-1", "negative"),
            ("1e30", "too large"),
        ];
        for (text, cause) in faults.into_iter().chain([
            ("2^64", "too large"),
            ("inf", "too large"),
            ("1.000", "ambiguous"),
            ("", "not a count"),
        ]) {
            assert!(text.parse::<Count>().unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_range_doubles() {
        assert_eq!("2^3..2^5".parse::<Counts>().unwrap().0, [8, 16, 32]);
        assert_eq!("1e3..5e3".parse::<Counts>().unwrap().0, [1000, 2000, 4000]);
        assert!("2^5..2^3".parse::<Counts>().is_err());
    }
}
