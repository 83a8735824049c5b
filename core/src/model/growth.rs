//! G, the factor by which an array grows, kept exactly as typed.

use std::{fmt, str::FromStr};

use num_bigint::BigUint;

use super::{
    error::{Error, bad_input},
    fraction::{Fraction, Typed},
};

const LARGEST: u128 = 8;

/// A fraction in (1, 8]. As a double, 1.1 × 70 would round up to 78 keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Growth(Fraction);

impl Growth {
    /// The nearest double.
    pub fn value(self) -> f64 {
        self.0.value()
    }

    /// ⌈G·c⌉. The product fits: 8 × 10²⁸ × 10⁹ is under 2¹²⁸.
    pub(crate) fn times(self, capacity: usize) -> u64 {
        (self.0.numerator * capacity as u128).div_ceil(self.0.denominator) as u64
    }

    /// ⌊c/G⌋, which undoes [`Self::times`].
    pub(crate) fn divided(self, capacity: usize) -> usize {
        (self.0.denominator * capacity as u128 / self.0.numerator) as usize
    }

    /// ⌈c/G²⌉.
    pub(crate) fn divided_twice(self, capacity: usize) -> usize {
        let above = BigUint::from(self.0.denominator).pow(2) * capacity;
        let below = BigUint::from(self.0.numerator).pow(2);
        usize::try_from((above + &below - 1u8) / below).expect("it is at most c")
    }
}

impl FromStr for Growth {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let typed = text.trim();
        let Typed { exact, rough } = Typed::read(typed);
        let in_range = exact.map(|(above, below)| below < above && above <= below.saturating_mul(LARGEST));
        match in_range.or(rough.map(|rough| 1.0 < rough && rough <= LARGEST as f64)) {
            None => Err(bad_input!("growth must be a decimal number such as 1.25, or like 4/3, but is `{typed}`")),
            Some(false) => Err(bad_input!("growth must be above 1 and at most {LARGEST}, but is {typed}")),
            Some(true) => {
                let fraction = exact.and_then(|(above, below)| Fraction::of(above, below));
                fraction.map(Self).ok_or_else(|| bad_input!("growth may have at most 28 digits, but is {typed}"))
            }
        }
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arithmetic_is_exact_and_holds_at_the_limits() {
        let growth = |text: &str| text.parse::<Growth>().unwrap();
        assert_eq!([growth("1.1").times(70), growth("4/3").times(66), growth("8").times(1 << 30)], [77, 88, 1 << 33]);
        assert_eq!([growth("1.1").divided_twice(121), growth("1.1").divided_twice(122)], [100, 101]);
        assert_eq!(growth("7.999999999999999999999999999").times(1_000_000_000), 8_000_000_000);
        assert_eq!(["2.0", "5/4", "8/6", "8"].map(|text| growth(text).to_string()), ["2", "1.25", "4/3", "8"]);
        for text in ["1.001", "1.25", "4/3", "7"] {
            assert!((64..999).all(|capacity| growth(text).divided(growth(text).times(capacity) as usize) == capacity));
        }
        for text in ["1", "0.5", "8.0001", "-2", "nan", "inf", "", "2/0", "0/0", "double"] {
            assert!(text.parse::<Growth>().is_err(), "{text}");
        }
    }
}
