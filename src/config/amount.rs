//! A number of keys or updates that may depend on N.

use std::{fmt, str::FromStr};

use rust_decimal::{Decimal, prelude::ToPrimitive};

use crate::{
    Error, Result,
    config::Count,
    input::{quoted, toml_file::Typed},
    message::bad_input,
};

/// A sum of terms, each rounded down: `1000`, `N/2`, `4N`, `0.9*N`, `N - prefill`, `2 sqrt(N)`, `N/log N`.
#[derive(Clone, Debug)]
pub(crate) struct Amount {
    text: String,
    terms: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Term {
    negative: bool,
    factor: Decimal,
    unit: Unit,
    divisor: Divisor,
}

#[derive(Clone, Copy, Debug)]
enum Unit {
    One,
    Capacity,
    Prefill,
    /// √N.
    Root,
    /// log₂N.
    Log,
}

#[derive(Clone, Copy, Debug)]
enum Divisor {
    Count(u64),
    Unit(Unit),
}

/// The units, as they are spelled without spaces or brackets. A name comes before any that it ends in.
const UNITS: [(&str, Unit); 7] = [
    ("sqrtn", Unit::Root),
    ("√n", Unit::Root),
    ("logn", Unit::Log),
    ("log2n", Unit::Log),
    ("log₂n", Unit::Log),
    ("n", Unit::Capacity),
    ("prefill", Unit::Prefill),
];

impl Unit {
    /// A root or logarithm that is whole comes out exactly.
    fn value(self, capacity: usize, prefill: Option<usize>) -> Result<Decimal> {
        let real = |value: f64| Decimal::try_from(value).expect("it is under 10⁵");
        Ok(match self {
            Self::One => Decimal::ONE,
            Self::Capacity => capacity.into(),
            Self::Prefill => prefill.ok_or_else(|| bad_input!("the prefill cannot depend on itself"))?.into(),
            Self::Root => real((capacity as f64).sqrt()),
            Self::Log => real(libm::log2(capacity as f64)),
        })
    }
}

impl Term {
    fn parse(text: &str, negative: bool) -> Option<Self> {
        // Spaces go, except between digits. Brackets go only around N, so `sqrt(N/2)` is refused and not misread.
        let words: Vec<&str> = text.split_whitespace().collect();
        let is_digit = |letter: char| letter.is_ascii_digit();
        let numbers = words.chunk_by(|left, right| !(left.ends_with(is_digit) && right.starts_with(is_digit)));
        let text = numbers.map(<[&str]>::concat).collect::<Vec<_>>().join(" ").replace("(n)", "n");
        let (product, divisor) = text.split_once('/').unwrap_or((&text, "1"));
        let divisor = match UNITS.into_iter().find(|&(name, _)| name == divisor) {
            Some((_, unit)) => Divisor::Unit(unit),
            None => Divisor::Count(divisor.parse::<Count>().ok().filter(|divisor| divisor.0 > 0)?.0),
        };
        let (factor, unit) = match UNITS.into_iter().find_map(|(name, unit)| Some((product.strip_suffix(name)?, unit)))
        {
            Some(("", unit)) => (Decimal::ONE, unit),
            Some((factor, unit)) => (Decimal::from_str_exact(factor.trim_end_matches('*')).ok()?, unit),
            None => (product.parse::<Count>().ok()?.0.into(), Unit::One),
        };
        Some(Self { negative, factor, unit, divisor })
    }

    /// `None` if it is too large.
    fn value(&self, capacity: usize, prefill: Option<usize>) -> Result<Option<u64>> {
        let product = self.factor.checked_mul(self.unit.value(capacity, prefill)?);
        Ok(match self.divisor {
            Divisor::Count(count) => product.and_then(|product| product.floor().to_u64()).map(|whole| whole / count),
            Divisor::Unit(unit) => {
                let divisor = unit.value(capacity, prefill)?.max(Decimal::ONE);
                product.and_then(|product| product.checked_div(divisor)?.floor().to_u64())
            }
        })
    }
}

impl FromStr for Amount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.to_lowercase();
        let terms = if lower.contains(['n', 'p', '/']) {
            let signs = std::iter::once(false).chain(lower.matches(['+', '-']).map(|sign| sign == "-"));
            let terms = lower.split(['+', '-']).zip(signs).map(|(term, negative)| Term::parse(term, negative));
            let forms = "write it like 1000, \"N/2\", \"4N\", \"N - prefill\", \"sqrt(N)\" or \"log N\"";
            terms.collect::<Option<_>>().ok_or_else(|| bad_input!("{} is not an amount; {forms}", quoted(text)))?
        } else {
            return Ok(text.parse::<Count>()?.0.into());
        };
        Ok(Self { text: text.to_owned(), terms })
    }
}

impl From<u64> for Amount {
    fn from(count: u64) -> Self {
        let term = Term { negative: false, factor: count.into(), unit: Unit::One, divisor: Divisor::Count(1) };
        Self { text: count.to_string(), terms: vec![term] }
    }
}

/// A constant as its digits, and any other amount without spaces. A run's identity has it so.
impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.constant() {
            Some(count) => count.fmt(formatter),
            None => formatter.write_str(&self.text.to_lowercase().replace(' ', "").replace('n', "N")),
        }
    }
}

impl PartialEq for Amount {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

/// A constant is saved as a number, as it always was.
impl serde::Serialize for Amount {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.constant() {
            Some(count) => serializer.serialize_u64(count),
            None => serializer.collect_str(self),
        }
    }
}

impl<'de> serde::Deserialize<'de> for Amount {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Typed::deserialize(deserializer).map(|Typed(amount)| amount)
    }
}

impl Amount {
    /// Its value, if that is the same at every size.
    pub(crate) fn constant(&self) -> Option<u64> {
        let is_constant = |term: &Term| matches!((term.unit, term.divisor), (Unit::One, Divisor::Count(_)));
        self.terms.iter().all(is_constant).then(|| self.value(1, None).ok()).flatten()
    }

    pub(crate) fn value(&self, capacity: usize, prefill: Option<usize>) -> Result<u64> {
        let mut sum = 0i128;
        for term in &self.terms {
            let value = term.value(capacity, prefill)?;
            let value = i128::from(value.ok_or_else(|| bad_input!("{} is too large", quoted(&self.text)))?);
            sum += if term.negative { -value } else { value };
        }
        u64::try_from(sum).map_err(|_| bad_input!("{} comes to {sum} at n = {capacity}", quoted(&self.text)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn works_out_sums_of_terms() {
        let amounts = [
            ("N", 101),
            ("n/2", 50),
            ("4N", 404),
            ("3 * N / 4", 75),
            ("0.07N", 7),
            ("N - prefill + 1k", 1090),
            ("1e+3", 1000),
            ("sqrt(N)", 10),
            ("100 * sqrt N", 1004),
            ("log N", 6),
            ("10 log2(n)", 66),
            ("N/log N", 15),
            ("N - √N/2", 96),
        ];
        for (text, value) in amounts {
            assert_eq!(text.parse::<Amount>().unwrap().value(101, Some(11)).unwrap(), value, "{text}");
        }
        for text in
            ["N/0", "NN", "half", "-N", "1.5", "sqrt(N/2)", "log(N - 1)", "(N - 1)/2", "ln N", "N log N", "2 5N"]
        {
            assert!(text.parse::<Amount>().is_err(), "{text}");
        }
        assert_eq!("sqrt(N) + log N".parse::<Amount>().unwrap().value(1 << 28, None).unwrap(), 16_384 + 28);
        assert!("N - 200".parse::<Amount>().unwrap().value(101, None).is_err());
    }
}
