//! One step of a workload: an insert or a delete, and where it lands.

use std::str::FromStr;

use serde::{Deserialize, Deserializer, de};

use crate::{
    Error, Op, Result,
    config::{Formula, Params, Scope},
    input::{
        operation::parse_op,
        toml_file::{OneOrMany, typed},
    },
    message::{bad_input, names},
    system::limits,
};

/// How far the ruler jumps, over 2^k, if the step does not say.
pub(crate) const DEFAULT_REACH: f64 = 0.5;
/// Past these, sums of weights lose their small terms, and jumps and strides overflow.
const MOST_WEIGHT: f64 = 1e12;
const MOST_DISTANCE: f64 = 1e9;

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Step {
    #[serde(deserialize_with = "op")]
    pub op: Op,
    #[serde(default, deserialize_with = "typed")]
    pub at: Option<At>,
    /// Instead of `at`.
    #[serde(default, deserialize_with = "typed")]
    pub rank: Option<Formula>,
    #[serde(default, deserialize_with = "typed")]
    pub reach: Option<Formula>,
    #[serde(default, deserialize_with = "typed")]
    pub weight: Option<Formula>,
    /// With it, `at` only starts a stream, which then goes on from its last update.
    pub follow: Option<Follow>,
    #[serde(default, deserialize_with = "typed")]
    pub streams: Option<Formula>,
    /// The updates after which a stream starts again: a count, or the least and the most.
    pub run: Option<OneOrMany<Formula>>,
    /// The keys that a stream passes after each update.
    #[serde(default, deserialize_with = "typed")]
    pub stride: Option<Formula>,
}

/// A step, at the sizes of one run.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub op: Op,
    pub at: Place,
    pub reach: f64,
    pub weight: f64,
    pub follow: Option<Follow>,
    pub streams: usize,
    pub shortest_run: u64,
    pub longest_run: u64,
    pub stride: f64,
}

/// A step's `at`, as it is written.
#[derive(Clone)]
pub(crate) enum At {
    Named(Place),
    Share(Formula),
}

/// Where an update lands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Front,
    Back,
    Middle,
    AfterMiddle,
    Uniform,
    LogUniform,
    Ruler,
    /// Where the update before it landed.
    Last,
    Densest,
    Nested,
    Rank(usize),
    /// This share of the way along the list.
    Share(f64),
}

pub(crate) const PLACES: [(&str, Place); 10] = [
    ("front", Place::Front),
    ("back", Place::Back),
    ("middle", Place::Middle),
    ("after-middle", Place::AfterMiddle),
    ("uniform", Place::Uniform),
    ("log-uniform", Place::LogUniform),
    ("ruler", Place::Ruler),
    ("last", Place::Last),
    ("densest", Place::Densest),
    ("nested", Place::Nested),
];

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Follow {
    Ascending,
    Descending,
}

fn op<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Op, D::Error> {
    let word = String::deserialize(deserializer)?;
    parse_op(word.trim()).ok_or_else(|| de::Error::custom(names::unknown("op", &word, ["insert", "delete"])))
}

fn unknown_place(text: &str) -> Error {
    names::unknown("place", text, PLACES.map(|(name, _)| name))
}

impl FromStr for At {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(&(_, place)) = PLACES.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)) {
            return Ok(Self::Named(place));
        }
        text.parse().ok().map(check_share).transpose()?;
        text.parse().map(Self::Share).map_err(|_| unknown_place(text))
    }
}

impl Step {
    /// With no stream, and nothing else set.
    pub(crate) fn new(op: Op, at: At) -> Self {
        Self {
            op,
            at: Some(at),
            rank: None,
            reach: None,
            weight: None,
            follow: None,
            streams: None,
            run: None,
            stride: None,
        }
    }

    /// Makes it land at its place every time.
    pub(crate) fn end_stream(&mut self) {
        *self = Self { follow: None, streams: None, run: None, stride: None, ..self.clone() };
    }

    pub(crate) fn is_at(&self, place: Place) -> bool {
        matches!(self.at, Some(At::Named(own)) if own == place)
    }

    pub(crate) fn reads_layout(&self) -> bool {
        self.is_at(Place::Densest) || self.is_at(Place::Nested)
    }

    /// The one length of its runs, or the least and the most.
    pub(crate) fn run_lengths(&self) -> &[Formula] {
        match &self.run {
            None => &[],
            Some(OneOrMany::One(length)) => std::slice::from_ref(length),
            Some(OneOrMany::Many(ends)) => ends,
        }
    }

    fn counts(&self) -> impl Iterator<Item = &Formula> {
        self.rank.iter().chain(&self.streams).chain(self.run_lengths())
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let share = if let Some(At::Share(share)) = &self.at { Some(share) } else { None };
        self.counts().chain(share).chain(&self.reach).chain(&self.weight).chain(&self.stride)
    }

    pub(super) fn at_sizes(&self, scope: Scope) -> Result<Move> {
        let real = |formula: &Option<Formula>, default: f64| {
            formula.as_ref().map_or(Ok(default), |formula| formula.real(scope))
        };
        // An amount such as `N/100` may come to 0 in a small run.
        let count = |formula: Option<&Formula>, default: u64| {
            formula.map_or(Ok(default), |formula| Ok(formula.whole(scope)?.max(1)))
        };
        let at = match (&self.at, &self.rank) {
            (Some(At::Named(place)), _) => *place,
            (Some(At::Share(share)), _) => Place::Share(check_share(share.real(scope)?)?),
            (None, rank) => {
                let rank = rank.as_ref().map_or(Ok(0), |rank| rank.whole(scope))?;
                Place::Rank(rank.min(scope.capacity as u64) as usize)
            }
        };
        let shortest_run = count(self.run_lengths().first(), u64::MAX)?;
        let longest_run = count(self.run_lengths().last(), u64::MAX)?;
        check_run(shortest_run, longest_run)?;
        Ok(Move {
            op: self.op,
            at,
            reach: check_reach(real(&self.reach, DEFAULT_REACH)?)?,
            weight: check_weight(real(&self.weight, 1.0)?)?,
            follow: self.follow,
            streams: check_streams(count(self.streams.as_ref(), 1)?)?,
            shortest_run,
            longest_run,
            stride: check_stride(real(&self.stride, 0.0)?)?,
        })
    }

    /// Checks all that does not depend on the sizes.
    pub(super) fn validate(&self, is_in_mix: bool, params: &Params) -> Result<()> {
        if self.at.is_some() == self.rank.is_some() {
            return Err(bad_input!("a step needs either `at`, such as at = \"front\", or `rank`, such as rank = 10"));
        } else if self.weight.is_some() && !is_in_mix {
            return Err(bad_input!("`weight` is for the steps of a `mix`, not of a `pattern`"));
        } else if self.reach.is_some() && !self.is_at(Place::Ruler) {
            return Err(bad_input!("{REACH_FORMS}"));
        } else if self.follow.is_none() && (self.streams.is_some() || self.run.is_some() || self.stride.is_some()) {
            return Err(bad_input!(
                "`stride`, `streams` and `run` need `follow = \"ascending\"` or `follow = \"descending\"`"
            ));
        } else if matches!(&self.run, Some(OneOrMany::Many(ends)) if ends.len() != 2) {
            return Err(bad_input!("{RUN_FORMS}"));
        }
        if let Some(At::Share(share)) = &self.at {
            share.check_names(params).map_err(|_| unknown_place(&share.to_string()))?;
        }
        self.formulas().try_for_each(|formula| formula.check_names(params))?;
        self.counts().try_for_each(Formula::check_whole)?;

        let number = |formula: &Option<Formula>| formula.as_ref().and_then(|formula| formula.to_string().parse().ok());
        number(&self.weight).map(check_weight).transpose()?;
        number(&self.reach).map(check_reach).transpose()?;
        number(&self.stride).map(check_stride).transpose()?;
        self.streams.as_ref().and_then(Formula::constant).map(check_streams).transpose()?;
        let shortest = self.run_lengths().first().and_then(Formula::constant);
        let longest = self.run_lengths().last().and_then(Formula::constant);
        check_run(shortest.unwrap_or(1), longest.unwrap_or(u64::MAX))
    }
}

const RUN_FORMS: &str = "`run` must be a count of 1 or more, or two that do not fall, such as [1, 200]";
const REACH_FORMS: &str = "`reach` goes with at = \"ruler\", and must be above 0 and at most 1e9";

fn check_share(share: f64) -> Result<f64> {
    if (0.0..=1.0).contains(&share) {
        return Ok(share);
    }
    Err(bad_input!(
        "a number for `at` is a share of the list, from 0 to 1, but is {share}; for a rank, write rank = {share}"
    ))
}

fn check_weight(weight: f64) -> Result<f64> {
    if weight > 0.0 && weight <= MOST_WEIGHT {
        Ok(weight)
    } else {
        Err(bad_input!("`weight` must be above 0 and at most 1e12, but is {weight}"))
    }
}

fn check_reach(reach: f64) -> Result<f64> {
    if reach > 0.0 && reach <= MOST_DISTANCE { Ok(reach) } else { Err(bad_input!("{REACH_FORMS}")) }
}

fn check_stride(stride: f64) -> Result<f64> {
    if (0.0..=MOST_DISTANCE).contains(&stride) {
        Ok(stride)
    } else {
        Err(bad_input!("`stride` must be from 0 to 1e9, but is {stride}"))
    }
}

fn check_run(shortest: u64, longest: u64) -> Result<()> {
    if shortest == 0 || shortest > longest { Err(bad_input!("{RUN_FORMS}")) } else { Ok(()) }
}

fn check_streams(streams: u64) -> Result<usize> {
    let allowed = (1..=limits::STREAMS as u64).contains(&streams).then_some(streams as usize);
    allowed.ok_or_else(|| bad_input!("`streams` must be from 1 to {}, but is {streams}", limits::STREAMS))
}
