//! The building blocks of a workload file.

use std::{ops::Range, str::FromStr};

use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use super::{Amount, Sizes};
use crate::{
    Error, Op, Result,
    input::{
        operation::parse_op,
        toml_file::{OneOrMany, TomlFile, typed},
    },
    message::{bad_input, names},
    system::limits,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Phase {
    #[serde(default, deserialize_with = "typed")]
    pub updates: Option<Amount>,
    pub until: Option<Until>,
    /// Steps taken in turn.
    #[serde(default)]
    pattern: Vec<Spanned<Step>>,
    /// Steps drawn by weight.
    #[serde(default)]
    mix: Vec<Spanned<Step>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Until {
    Full,
    Empty,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Step {
    #[serde(deserialize_with = "op")]
    pub op: Op,
    #[serde(default, deserialize_with = "typed")]
    at: Option<Place>,
    /// Instead of `at`.
    #[serde(default, deserialize_with = "typed")]
    rank: Option<Amount>,
    /// How far the ruler jumps, over 2^k.
    reach: Option<f64>,
    weight: Option<f64>,
    /// With it, `at` only starts a stream, which then goes on from its last update.
    follow: Option<Follow>,
    #[serde(default, deserialize_with = "typed")]
    streams: Option<Amount>,
    /// The updates after which a stream starts again: a count, or the least and the most.
    run: Option<OneOrMany<Amount>>,
}

/// A step, at the sizes of one run.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub op: Op,
    pub at: Place,
    pub reach: f64,
    pub follow: Option<Follow>,
    pub streams: usize,
    /// The least and the most updates in one run of a stream.
    pub run: (u64, u64),
}

/// Where an update lands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Front,
    Back,
    Middle,
    AfterMiddle,
    Uniform,
    LogUniform,
    Ruler,
    Densest,
    Nested,
    Rank(usize),
    /// This share of the way along the list.
    Fraction(f64),
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Follow {
    Ascending,
    Descending,
}

fn op<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Op, D::Error> {
    let word = String::deserialize(deserializer)?;
    parse_op(word.trim()).ok_or_else(|| de::Error::custom(names::unknown("op", &word, ["insert", "delete"])))
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named = [
            ("front", Self::Front),
            ("back", Self::Back),
            ("middle", Self::Middle),
            ("after-middle", Self::AfterMiddle),
            ("uniform", Self::Uniform),
            ("log-uniform", Self::LogUniform),
            ("ruler", Self::Ruler),
            ("densest", Self::Densest),
            ("nested", Self::Nested),
        ];
        match (named.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)), text.parse()) {
            (Some(&(_, place)), _) => Ok(place),
            (None, Ok(share)) if (0.0..=1.0).contains(&share) => Ok(Self::Fraction(share)),
            (None, Ok(_)) => Err(bad_input!(
                "a number for `at` is a share of the list, from 0 to 1, but is {text}; for a rank, write rank = {text}"
            )),
            (None, Err(_)) => Err(names::unknown("place", text, named.map(|(name, _)| name))),
        }
    }
}

impl Phase {
    pub(super) fn is_mix(&self) -> bool {
        self.pattern.is_empty()
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = &Step> {
        self.pattern.iter().chain(&self.mix).map(Spanned::get_ref)
    }

    pub(super) fn validate(&self, span: Range<usize>, file: &TomlFile) -> Result<()> {
        if self.pattern.is_empty() == self.mix.is_empty() {
            return Err(
                file.locate(bad_input!("a phase needs either a `pattern` or a `mix`, with at least one step"), span)
            );
        }
        let mut steps = self.pattern.iter().chain(&self.mix);
        steps.try_for_each(|step| {
            step.get_ref().validate(self.is_mix()).map_err(|error| file.locate(error, step.span()))
        })
    }
}

impl Step {
    pub(super) fn weight(&self) -> f64 {
        self.weight.unwrap_or(1.0)
    }

    pub(super) fn reads_layout(&self) -> bool {
        matches!(self.at, Some(Place::Densest | Place::Nested))
    }

    pub(super) fn at_sizes(&self, sizes: Sizes) -> Result<Move> {
        // An amount such as `N/100` may come to 0 in a small run.
        let value = |amount: &Amount| amount.value(sizes.capacity, Some(sizes.prefill));
        let count = |amount: &Amount| value(amount).map(|value| value.max(1));
        let streams = check_streams(self.streams.as_ref().map_or(Ok(1), count)?)?;
        let run =
            self.run()?.map_or(Ok((u64::MAX, u64::MAX)), |(least, most)| check_run(count(least)?, count(most)?))?;
        let rank = self.rank.as_ref().map_or(Ok(0), value)?;
        let at = self.at.unwrap_or(Place::Rank(rank.min(sizes.capacity as u64) as usize));
        Ok(Move { op: self.op, at, reach: self.reach.unwrap_or(0.5), follow: self.follow, streams, run })
    }

    fn run(&self) -> Result<Option<(&Amount, &Amount)>> {
        match &self.run {
            None => Ok(None),
            Some(OneOrMany::One(length)) => Ok(Some((length, length))),
            Some(OneOrMany::Many(ends)) if ends.len() == 2 => Ok(Some((&ends[0], &ends[1]))),
            Some(OneOrMany::Many(_)) => Err(bad_input!("{RUN_FORMS}")),
        }
    }

    /// Checks all that does not depend on the sizes.
    fn validate(&self, in_mix: bool) -> Result<()> {
        if self.at.is_some() == self.rank.is_some() {
            Err(bad_input!("a step needs either `at`, such as at = \"front\", or `rank`, such as rank = 10"))
        } else if self.weight.is_some() && !in_mix {
            Err(bad_input!("`weight` is for the steps of a `mix`, not of a `pattern`"))
        } else if !(self.weight() > 0.0 && self.weight() <= 1e12) {
            Err(bad_input!("`weight` must be above 0 and at most 1e12, but is {}", self.weight()))
        } else if self.reach.is_some_and(|reach| self.at != Some(Place::Ruler) || !(reach > 0.0 && reach <= 1e9)) {
            Err(bad_input!("`reach` goes with at = \"ruler\", and must be above 0 and at most 1e9"))
        } else if self.follow.is_none() && (self.streams.is_some() || self.run.is_some()) {
            Err(bad_input!("`streams` and `run` need `follow = \"ascending\"` or `follow = \"descending\"`"))
        } else {
            self.streams.as_ref().and_then(Amount::constant).map(check_streams).transpose()?;
            let (least, most) = self.run()?.map_or((None, None), |(least, most)| (least.constant(), most.constant()));
            check_run(least.unwrap_or(1), most.unwrap_or(u64::MAX)).map(drop)
        }
    }
}

const RUN_FORMS: &str = "`run` must be a count of 1 or more, or two that do not fall, such as [1, 200]";

fn check_run(least: u64, most: u64) -> Result<(u64, u64)> {
    if least == 0 || least > most { Err(bad_input!("{RUN_FORMS}")) } else { Ok((least, most)) }
}

fn check_streams(streams: u64) -> Result<usize> {
    let allowed = (1..=limits::STREAMS as u64).contains(&streams).then_some(streams as usize);
    allowed.ok_or_else(|| bad_input!("`streams` must be from 1 to {}, but is {streams}", limits::STREAMS))
}
