//! ε as a user sets it: a number, or a rule that gives one for each N.

use std::{fmt, str::FromStr};

use oll_core::internal::Epsilon;

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EpsilonSetting {
    Fixed(Epsilon),
    /// 1/log₂N.
    InverseLog,
}

impl EpsilonSetting {
    pub(crate) const ONE: Self = Self::Fixed(Epsilon::ONE);

    pub(crate) fn at(self, capacity: usize) -> Epsilon {
        match self {
            Self::Fixed(epsilon) => epsilon,
            Self::InverseLog => Epsilon::inverse_log(capacity),
        }
    }

    /// What it is in words, unless its double says all.
    pub(crate) fn rule(self) -> Option<String> {
        match self {
            Self::Fixed(epsilon) if epsilon.is_told_by_double() => None,
            Self::Fixed(epsilon) => Some(format!("exactly {epsilon}")),
            Self::InverseLog => Some(self.to_string()),
        }
    }

    /// One value, or a range that halves: `1..1/16`. A range that rises has the same values, the least first.
    pub(crate) fn series(text: &str) -> Result<Vec<Self>> {
        let Some((first, last)) = text.split_once("..") else { return Ok(vec![text.parse()?]) };
        let first: Epsilon = first.parse()?;
        let last: Epsilon = last.trim_start_matches('=').parse()?;
        let is_rising = first.value() < last.value();
        let (most, least) = if is_rising { (last, first) } else { (first, last) };
        let halves = std::iter::successors(Some(most), |epsilon| epsilon.half());
        let mut series: Vec<Self> =
            halves.take_while(|epsilon| epsilon.value() >= least.value()).map(Self::Fixed).collect();
        if is_rising {
            series.reverse();
        }
        Ok(series)
    }
}

/// What the runs of one series share, in words: their rule if they have one, or else their ε.
pub(crate) fn series_name(epsilon: f64, rule: Option<&str>) -> String {
    rule.map_or_else(|| epsilon.to_string(), str::to_owned)
}

impl FromStr for EpsilonSetting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bare: String = text.to_lowercase().chars().filter(|letter| !" ()_".contains(*letter)).collect();
        match bare.as_str() {
            "1/logn" | "1/log2n" | "1/log₂n" | "1/lgn" => Ok(Self::InverseLog),
            _ => text.parse().map(Self::Fixed),
        }
    }
}

impl fmt::Display for EpsilonSetting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fixed(epsilon) => epsilon.fmt(formatter),
            Self::InverseLog => formatter.write_str("1/log n"),
        }
    }
}
