//! Numbers as people write them, compared exactly at any size.

use std::cmp::Ordering;

/// The sign between a number's whole part and its fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
    pub(crate) const BOTH: [Self; 2] = [Self::Point, Self::Comma];
}

/// ±0.`digits` × 10^`exponent`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// −1, 0 or 1.
    sign: i8,
    /// `i64::MAX` for an infinity.
    exponent: i64,
    /// With no zero at either end.
    digits: Digits,
    /// Written with neither a fraction nor an exponent.
    pub plain: bool,
}

/// Digits in text order. The first few lie in place, so that sorting seldom follows a pointer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Digits {
    /// Padded with zero bytes, as a big-endian number.
    first: u128,
    rest: Box<str>,
}

impl Digits {
    fn new(digits: &str) -> Self {
        let (first, rest) = digits.split_at(digits.len().min(16));
        let mut bytes = [0; 16];
        bytes[..first.len()].copy_from_slice(first.as_bytes());
        Self { first: u128::from_be_bytes(bytes), rest: rest.into() }
    }

    fn len(&self) -> usize {
        16 - self.first.trailing_zeros() as usize / 8 + self.rest.len()
    }

    fn text(&self) -> String {
        self.first
            .to_be_bytes()
            .into_iter()
            .take_while(|&byte| byte != 0)
            .map(char::from)
            .chain(self.rest.chars())
            .collect()
    }
}

pub(crate) fn is_nan(text: &str) -> bool {
    text.trim_start_matches(['+', '-']).eq_ignore_ascii_case("nan")
}

/// Whether a cell is a number with either decimal mark, or NaN.
pub(crate) fn resembles(text: &str) -> bool {
    is_nan(text) || DecimalMark::BOTH.iter().any(|&mark| Number::parse(text, mark).is_some())
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A whole part without its separators, if they group it by thousands or in the Indian way.
fn ungrouped(whole: &str, other_mark: char) -> Option<String> {
    let Some(separator) = whole.chars().find(|letter| !letter.is_ascii_digit()) else { return Some(whole.to_owned()) };
    let known =
        separator == other_mark || matches!(separator, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' | '_');
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let middle_is = |length: usize| middle.iter().all(|group| group.len() == length);
    let shaped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (middle_is(3) || middle_is(2) && separator == ',');
    (known && shaped && groups.iter().all(|group| all_digits(group))).then(|| groups.concat())
}

impl Number {
    pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
        let (sign, text) =
            text.strip_prefix(['-', '−']).map_or((1, text.strip_prefix('+').unwrap_or(text)), |rest| (-1, rest));
        if text.eq_ignore_ascii_case("inf") || text.eq_ignore_ascii_case("infinity") {
            return Some(Self { sign, exponent: i64::MAX, digits: Digits::new("1"), plain: false });
        }
        let (mantissa, power) = match text.split_once(['e', 'E']) {
            Some((mantissa, power)) => (mantissa, Some(power.parse::<i32>().ok()?)),
            None => (text, None),
        };
        let (point, other_mark) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
        let (whole, fraction) =
            mantissa.split_once(point).map_or((mantissa, None), |(whole, fraction)| (whole, Some(fraction)));
        let mut digits =
            ungrouped(whole, other_mark).filter(|digits| power.is_none() || digits.len() == whole.len())?;
        let whole_digits = digits.len();
        digits.push_str(fraction.unwrap_or_default());
        if digits.is_empty() || !all_digits(&digits) {
            return None;
        }
        let plain = fraction.is_none() && power.is_none();
        let significant = digits.trim_start_matches('0');
        let exponent = whole_digits as i64 - (digits.len() - significant.len()) as i64 + i64::from(power.unwrap_or(0));
        let (sign, exponent) = if significant.is_empty() { (0, 0) } else { (sign, exponent) };
        Some(Self { sign, exponent, digits: Digits::new(significant.trim_end_matches('0')), plain })
    }

    /// Orders by value.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let size = || (self.exponent, &self.digits).cmp(&(other.exponent, &other.digits));
        self.sign.cmp(&other.sign).then_with(|| if self.sign < 0 { size().reverse() } else { size() })
    }

    /// The number × 10^`power`.
    pub(crate) fn scaled(self, power: i64) -> Self {
        Self { exponent: if self.sign == 0 { 0 } else { self.exponent.saturating_add(power) }, ..self }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.exponent >= self.digits.len() as i64
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.exponent != i64::MAX
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.sign < 0
    }

    /// Its value, if that is a whole number from 0 to 2⁶⁴ − 1.
    pub(crate) fn to_whole(&self) -> Option<u64> {
        if self.sign == 0 {
            return Some(0);
        }
        let zeros = u32::try_from(self.exponent - self.digits.len() as i64).ok().filter(|_| self.sign > 0)?;
        self.digits.text().parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?)
    }

    /// The nearest double, if it is finite.
    pub(crate) fn to_real(&self) -> Option<f64> {
        let size: f64 = format!("0.{}e{}", self.digits.text(), self.exponent).parse().ok()?;
        size.is_finite().then_some(size * f64::from(self.sign))
    }
}

#[cfg(test)]
mod tests {
    use super::{DecimalMark::*, *};

    #[test]
    fn reads_every_spelling() {
        let spellings = [
            (".097", Point, 0.097),
            ("1e3", Point, 1000.0),
            ("-1,234.50", Point, -1234.5),
            ("1.234,5", Comma, 1234.5),
            ("1 234 567", Comma, 1_234_567.0),
            ("12,34,567", Point, 1_234_567.0),
            ("1'000", Point, 1000.0),
            ("+1,5E-2", Comma, 0.015),
            ("−0", Point, 0.0),
            ("7.", Point, 7.0),
        ];
        for (text, mark, value) in spellings {
            assert_eq!(Number::parse(text, mark).unwrap().to_real(), Some(value), "{text}");
        }
        for text in
            ["", "-", ".", "e5", "1e", "1,5", "0,123", "1,2345", "1.2.3", "1,234 567", "0x10", "nan", "1e99999999999"]
        {
            assert_eq!(Number::parse(text, Point), None, "{text}");
        }
    }

    #[test]
    fn compares_exactly() {
        let rising = [
            "-inf",
            "-1e400",
            "-2",
            "-1.5",
            "-0.001",
            "0",
            "1e-400",
            "0.1",
            "0.11",
            "9007199254740992",
            "9007199254740993",
            "12345678901234567",
            "12345678901234567.1",
            "12345678901234568",
            "1e400",
            "inf",
        ];
        let numbers = rising.map(|text| Number::parse(text, Point).unwrap());
        assert!(numbers.is_sorted_by(|a, b| a.compare(b).is_lt()));
        assert!(Number::parse("1e3", Point).unwrap().compare(&Number::parse("01000.0", Point).unwrap()).is_eq());
    }
}
