//! Growth laws to divide a cost by.

use std::{fmt, str::FromStr};

use crate::{Error, Result, message::bad_input};

/// A function of log n. Logarithms are to base 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Law {
    /// logᵖ n.
    Power(f64),
    /// log n · log log n, the paper's bound.
    TimesLogLog,
    /// log n · (log log n)³, the See-Saw bound.
    TimesLogLogCubed,
}

impl Law {
    /// Each logarithm counts as at least 1, so the law is positive at every n.
    pub(crate) fn at(self, n: u64) -> f64 {
        let log = libm::log2(n as f64).max(1.0);
        let log_log = libm::log2(log).max(1.0);
        match self {
            Self::Power(power) => libm::pow(log, power),
            Self::TimesLogLog => log * log_log,
            Self::TimesLogLogCubed => log * log_log * log_log * log_log,
        }
    }
}

impl FromStr for Law {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bare: String =
            text.to_lowercase().replace('²', "2").chars().filter(|letter| !" n()*·-_^".contains(*letter)).collect();
        match (bare.as_str(), bare.strip_prefix("log").and_then(|power| power.parse().ok())) {
            ("log", _) => Ok(Self::Power(1.0)),
            ("logloglog", _) => Ok(Self::TimesLogLog),
            ("logloglog3", _) => Ok(Self::TimesLogLogCubed),
            (_, Some(power)) if (0.0..=10.0).contains(&power) => Ok(Self::Power(power)),
            _ => Err(bad_input!("a law is log, log^P for P up to 10, log*loglog or log*loglog^3")),
        }
    }
}

impl fmt::Display for Law {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Power(1.0) => formatter.write_str("log n"),
            Self::Power(2.0) => formatter.write_str("log² n"),
            Self::Power(power) => write!(formatter, "log^{power} n"),
            Self::TimesLogLog => formatter.write_str("(log n · log log n)"),
            Self::TimesLogLogCubed => formatter.write_str("(log n · (log log n)³)"),
        }
    }
}
