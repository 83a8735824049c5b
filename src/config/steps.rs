//! A window of a run's steps.

use std::{fmt, ops::Range, str::FromStr};

use super::Count;
use crate::{Error, Result, message::bad_input};

/// `100..200`, with both ends included. Either may be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Steps {
    first: u64,
    last: u64,
}

impl Steps {
    pub(crate) const ALL: Self = Self { first: 0, last: u64::MAX };

    pub(crate) fn is_all(self) -> bool {
        self == Self::ALL
    }

    pub(crate) fn contains(self, step: u64) -> bool {
        (self.first..=self.last).contains(&step)
    }

    /// In a run of so many updates: how many come before the window, and its last step.
    pub(crate) fn within(self, updates: u64) -> Result<Range<u64>> {
        if self.first > updates {
            return Err(bad_input!("--steps {self} starts after the run's {updates} updates"));
        }
        Ok(self.first.saturating_sub(1)..self.last.min(updates))
    }
}

impl FromStr for Steps {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let ends = text.split_once("..").or_else(|| text.split_once([':', '-']));
        let (first, last) = ends.ok_or_else(|| bad_input!("write the steps like 100..200, 100.. or ..200"))?;
        let end =
            |text: &str, open| if text.trim().is_empty() { Ok(open) } else { text.parse().map(|Count(step)| step) };
        match (end(first, 0)?, end(last, u64::MAX)?) {
            (first, last) if first.max(1) <= last => Ok(Self { first, last }),
            _ => Err(bad_input!("steps count from 1, and the last cannot come before the first")),
        }
    }
}

impl fmt::Display for Steps {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}..", self.first.max(1))?;
        if self.last == u64::MAX { Ok(()) } else { write!(formatter, "{}", self.last) }
    }
}
