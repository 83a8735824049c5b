//! A number of keys or updates that may depend on N.

use std::{fmt, str::FromStr};

use super::{Formula, Scope};
use crate::{Error, Result, input::toml_file::Typed};

/// A formula for a whole number, with no parameter in it.
#[derive(Clone, Debug)]
pub(crate) struct Amount(pub Formula);

impl Amount {
    /// Its value, if that is the same at every size.
    pub(crate) fn constant(&self) -> Option<u64> {
        self.0.constant()
    }

    pub(crate) fn value(&self, capacity: usize, prefill: Option<usize>) -> Result<u64> {
        self.0.whole(Scope { capacity, prefill, params: &Default::default() })
    }
}

impl FromStr for Amount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let formula: Formula = text.parse()?;
        formula.check_names(&Default::default())?;
        formula.check_whole()?;
        Ok(Self(formula))
    }
}

impl From<u64> for Amount {
    fn from(count: u64) -> Self {
        count.to_string().parse().expect("a count is an amount")
    }
}

/// A constant as its digits, and any other amount compactly. A run's identity has it so.
impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.constant() {
            Some(count) => count.fmt(formatter),
            None => formatter.write_str(&self.0.compact()),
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
            ("N^0.5", 10),
            ("2 N^0.8", 80),
            ("N**(1/2) + 2^3", 18),
            ("sqrt(N/2)", 7),
            ("(N - 1)/2", 50),
            ("N log N", 672),
            ("N/2 + N/2", 100),
            ("1e-1N", 10),
        ];
        for (text, value) in amounts {
            assert_eq!(text.parse::<Amount>().unwrap().value(101, Some(11)).unwrap(), value, "{text}");
        }
        for text in ["N/0", "NN", "half", "-N", "1.5", "ln N", "2 5N", "N^", "(N", "N 2", "N)"] {
            assert!(text.parse::<Amount>().is_err(), "{text}");
        }
        assert_eq!("sqrt(N) + log N".parse::<Amount>().unwrap().value(1 << 28, None).unwrap(), 16_384 + 28);
        assert_eq!("N^0.8".parse::<Amount>().unwrap().value(1 << 20, None).unwrap(), 1 << 16);
        assert!("N^N".parse::<Amount>().unwrap().value(101, None).is_err());
        assert!("(".repeat(10_000).parse::<Amount>().is_err());
        assert!("N - 200".parse::<Amount>().unwrap().value(101, None).is_err());
    }
}
