//! Numbers that are kept exactly as typed.

use std::fmt;

use rust_decimal::Decimal;

/// No denominator is larger.
const FINEST: u128 = 10u128.pow(28);

/// In lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fraction {
    pub numerator: u128,
    pub denominator: u128,
}

impl Fraction {
    /// `None` unless its denominator is from 1 to 10²⁸ in lowest terms.
    pub(super) fn of(numerator: u128, denominator: u128) -> Option<Self> {
        let common = num_integer::gcd(numerator, denominator).max(1);
        let denominator = denominator / common;
        (1..=FINEST).contains(&denominator).then_some(Self { numerator: numerator / common, denominator })
    }

    /// `None` if 28 places do not hold it.
    fn decimal(self) -> Option<Decimal> {
        let places = (0..=28).find(|&places| 10u128.pow(places).is_multiple_of(self.denominator))?;
        let digits = 10u128.pow(places) / self.denominator * self.numerator;
        Decimal::try_from_i128_with_scale(digits as i128, places).ok()
    }

    /// The nearest double.
    pub(super) fn value(self) -> f64 {
        let read = |decimal: Decimal| decimal.to_string().parse().expect("a decimal reads as a double");
        self.decimal().map_or(self.numerator as f64 / self.denominator as f64, read)
    }
}

/// As a decimal if it is one, and otherwise as in `1/3`.
impl fmt::Display for Fraction {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.decimal() {
            Some(decimal) => decimal.fmt(formatter),
            None => write!(formatter, "{}/{}", self.numerator, self.denominator),
        }
    }
}

/// A text, read both ways. Either is `None` if it cannot be.
pub(super) struct Typed {
    /// A numerator and a denominator, in any terms.
    pub exact: Option<(u128, u128)>,
    pub rough: Option<f64>,
}

impl Typed {
    pub(super) fn read(typed: &str) -> Self {
        // No such number has a thousands separator, so a comma can only be a decimal comma. In `1/1,000` it could be either.
        let text = (if typed.contains('/') { typed.to_owned() } else { typed.replacen(',', ".", 1) }).replace('−', "-");
        let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
        let exact = fraction(above).zip(fraction(below));
        let exact = exact.and_then(|(above, below)| above.0.checked_mul(below.1).zip(above.1.checked_mul(below.0)));
        Self { exact, rough: text.parse().ok() }
    }
}

/// A decimal, or a whole power such as `2^-4`, as a numerator and a denominator.
fn fraction(text: &str) -> Option<(u128, u128)> {
    let text = text.trim().trim_start_matches('(').trim_end_matches(')');
    if let Some((base, exponent)) = text.split_once('^').or_else(|| text.split_once("**")) {
        let exponent: i32 = exponent.trim().trim_start_matches('(').parse().ok()?;
        let power = base.trim().parse::<u128>().ok()?.checked_pow(exponent.unsigned_abs())?;
        return Some(if exponent < 0 { (1, power) } else { (power, 1) });
    }
    let exact = match text.split_once(['e', 'E']) {
        None => Decimal::from_str_exact(text),
        Some((digits, _)) => Decimal::from_str_exact(digits).and_then(|_| Decimal::from_scientific(text)),
    };
    exact.ok().and_then(|exact| Some((exact.mantissa().try_into().ok()?, 10u128.pow(exact.scale()))))
}
