//! A sweep's TOML file, as it is written.

use std::str::FromStr;

use serde::Deserialize;
use toml::{Spanned, Value};

use crate::{
    Error, Result,
    config::{Count, Counts, EngineName, EpsilonSetting},
    input::toml_file::{self, OneOrMany, typed},
    message::bad_input,
    run::Request,
    system::limits,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub algorithms: Option<Vec<Spanned<Value>>>,
    #[serde(default)]
    pub workloads: Vec<Spanned<Value>>,
    #[serde(default)]
    pub replays: Vec<Spanned<Value>>,
    pub n: Option<OneOrMany<Size>>,
    #[serde(alias = "epsilons")]
    pub epsilon: Option<OneOrMany<EpsilonSetting>>,
    #[serde(alias = "prediction_errors")]
    pub prediction_error: Option<Spanned<OneOrMany<Count>>>,
    pub seeds: Option<Spanned<OneOrMany<Count>>>,
    #[serde(default, deserialize_with = "typed")]
    pub prefill: Option<Count>,
    #[serde(default, deserialize_with = "typed")]
    pub updates: Option<Count>,
    /// The key columns of every replay that names none of its own.
    #[serde(default, deserialize_with = "crate::replay::columns")]
    pub key: Vec<String>,
    /// The training rows of every replay that names none of its own.
    #[serde(default, deserialize_with = "typed")]
    pub train: Option<Count>,
    #[serde(default)]
    pub check: bool,
    #[serde(default)]
    pub engine: EngineName,
    #[serde(default)]
    pub traces: bool,
    pub every: Option<Spanned<toml_file::Typed<Count>>>,
}

/// An entry of `n`: counts, or a replay's own peak.
#[derive(Clone)]
pub(super) enum Size {
    Counts(Vec<u64>),
    Peak,
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "peak" {
            return Ok(Self::Peak);
        }
        let Counts(counts) = text.parse()?;
        counts.iter().try_for_each(|&n| Request { n: Some(n), ..Request::default() }.capacity().map(drop))?;
        Ok(Self::Counts(counts))
    }
}

pub(super) fn too_many(runs: impl std::fmt::Display) -> Error {
    bad_input!("the grid has {runs} runs, more than the limit of {}", limits::RUNS)
}
