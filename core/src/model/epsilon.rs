//! ε, kept exactly as typed.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;

use super::fraction::{Fraction, Typed};
use crate::{Error, model::error::bad_input};

/// The array's spare room, a fraction in (0, 1], in lowest terms. As a double, 0.07 × 100 would round up to 8 slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Epsilon(Fraction);

impl Epsilon {
    /// Twice as many slots as keys.
    pub const ONE: Self = Self(Fraction { numerator: 1, denominator: 1 });

    /// `None` unless it is in (0, 1], with a denominator of at most 10²⁸ in lowest terms.
    fn of(numerator: u128, denominator: u128) -> Option<Self> {
        Fraction::of(numerator, denominator).filter(|_| (1..=denominator).contains(&numerator)).map(Self)
    }

    /// Of an array that has so many spare slots, from 1 to its capacity.
    pub(crate) fn ratio(spare: u64, capacity: u64) -> Self {
        Self::of(spare.into(), capacity.into()).expect("there are from 1 to N spare slots")
    }

    /// 1/log₂N, and 1 for N under 2. It is exact if N is a power of two, and otherwise the nearest double.
    pub fn inverse_log(capacity: usize) -> Self {
        let exact = capacity.is_power_of_two().then(|| Self::of(1, capacity.ilog2().into())).flatten();
        exact.or_else(|| (1.0 / libm::log2(capacity as f64)).to_string().parse().ok()).unwrap_or(Self::ONE)
    }

    /// The nearest double.
    pub fn value(self) -> f64 {
        self.0.value()
    }

    /// `None` if that would be too fine.
    pub fn half(self) -> Option<Self> {
        Self::of(self.0.numerator, 2 * self.0.denominator)
    }

    /// Whether its double tells it from every other ε of which this is true. Two such fractions differ by
    /// more than one part in 2⁵¹.
    pub fn is_told_by_double(self) -> bool {
        self.0.numerator.saturating_mul(self.0.denominator) < 1 << 51
    }

    /// m = N + ⌈εN⌉. The product fits: 10²⁸ × 10⁹ is under 2¹²⁸.
    pub fn slots(self, capacity: usize) -> u64 {
        let Fraction { numerator, denominator } = self.0;
        capacity as u64 + (numerator * capacity as u128).div_ceil(denominator) as u64
    }

    /// ⌊εn/4⌋.
    pub(crate) fn quarter_of(self, count: usize) -> u64 {
        let Fraction { numerator, denominator } = self.0;
        (numerator * count as u128 / (4 * denominator)) as u64
    }

    /// ⌈(1 + ε)(1 + ε/4)·n⌉.
    pub(crate) fn padded(self, count: usize) -> u64 {
        let Fraction { numerator, denominator } = self.0;
        let above = BigUint::from(denominator + numerator) * (4 * denominator + numerator) * count;
        let below = BigUint::from(denominator) * (4 * denominator);
        u64::try_from((above + &below - 1u8) / below).expect("at most 2.5 × 10⁹")
    }
}

impl FromStr for Epsilon {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let typed = text.trim();
        let Typed { exact, rough } = Typed::read(typed);
        let in_range = exact.map(|(numerator, denominator)| 0 < numerator && numerator <= denominator);
        let in_range = in_range.or(rough.map(|rough| rough > 0.0 && rough <= 1.0));
        exact.and_then(|(numerator, denominator)| Self::of(numerator, denominator)).ok_or_else(|| match in_range {
            None => bad_input!(
                "epsilon must be a decimal number such as 0.25, or like 1/16, 2^-4 or 1/log n, but is `{typed}`"
            ),
            Some(false) => bad_input!("epsilon must be in (0, 1], but is {typed}"),
            Some(true) => bad_input!("epsilon may have at most 28 decimal places, but is {typed}"),
        })
    }
}

/// As a decimal if it is one, and otherwise as in `1/3`.
impl fmt::Display for Epsilon {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn epsilon(text: &str) -> Epsilon {
        text.parse().unwrap()
    }

    #[test]
    fn slots_are_exact() {
        for text in ["0.07", ".07", "7e-2", "0,07", "0.0700"] {
            assert_eq!(epsilon(text).slots(100), 107);
        }
        assert_eq!(epsilon("0.0700000000000000000000000001").slots(100), 108);
        assert_eq!(epsilon("1e-28").slots(1), 2);
    }

    #[test]
    fn fractions_and_powers_are_exact() {
        for text in ["1/16", "2^-4", "2**-4", "2^(-4)", "1 / 2^4", "4^−2", "0.5/8", "2/32"] {
            assert_eq!(epsilon(text).to_string(), "0.0625", "{text}");
        }
        assert_eq!([epsilon("1/3").slots(300), epsilon("2/3").slots(300), epsilon("2/3").slots(301)], [400, 500, 502]);
        assert_eq!([epsilon("2/6").to_string(), epsilon("2^-40").to_string()], ["1/3", "1/1099511627776"]);
        assert_eq!([1, 2, 4096].map(Epsilon::inverse_log), [Epsilon::ONE, Epsilon::ONE, epsilon("1/12")]);
        assert_eq!(Epsilon::inverse_log(1_000_000).slots(1_000_000), 1_050_172);
        for text in ["1/0", "0/0", "3/2", "-1/2", "2^4", "2^-200", "1/2/3", "1/1,000", "0^-1"] {
            assert!(text.parse::<Epsilon>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_arithmetic_holds_at_the_largest_n() {
        let (n, almost_one) = (1_000_000_000, epsilon("0.9999999999999999999999999999"));
        assert_eq!(almost_one.slots(n), 2_000_000_000);
        assert_eq!(almost_one.padded(n), 2_500_000_000);
        assert_eq!(almost_one.quarter_of(n), 249_999_999);
        assert_eq!(epsilon("0.2").padded(100), 126);
    }

    #[test]
    fn refuses_what_is_out_of_range() {
        for text in ["0", "-0.5", "1.5", "nan", "inf", "", "half", "1.00000000000000000001", "1e-40", "1e-4294967296"] {
            assert!(text.parse::<Epsilon>().is_err(), "{text}");
        }
    }
}
