//! Where the updates of a run come from.

use std::{path::Path, sync::Arc};

use super::Contender;
use crate::{
    Registry, Result,
    config::{self, Variant},
    input::fingerprint::Fingerprint,
    message::bad_input,
    replay::{Replay, Text},
    workload::{Own, Workload},
};

#[derive(Clone)]
pub(crate) enum Input {
    Workload(Arc<Workload>),
    Own(Arc<Own>),
    Replay(Arc<Replay>),
    Aimed(Arc<Aimed>),
}

/// An adaptive adversary that reads the array of one algorithm, whichever it is run on.
pub(crate) struct Aimed {
    pub adversary: Input,
    pub target: Contender,
    /// As in `squeeze aimed at pma`.
    pub name: String,
    fingerprint: String,
}

impl Aimed {
    fn new(adversary: Input, target: Contender) -> Self {
        let name = format!("{} aimed at {}", adversary.name(), target.label());
        let fingerprint = Fingerprint::default().with(adversary.fingerprint()).with(target.label().to_string());
        let fingerprint = target.algorithm.identity().into_iter().fold(fingerprint, Fingerprint::with).finish();
        Self { adversary, target, name, fingerprint }
    }
}

impl Input {
    /// The registered adversary of this name, or else the built-in workload, or else the TOML file; with any parameters.
    pub(crate) fn named(name: &Path, registry: &Registry) -> Result<Self> {
        let own = |name: &Path| registry.adversaries().find(|own| name == Path::new(own.name()));
        let (name, params) =
            if own(name).is_some() { (name.to_owned(), Variant::default()) } else { config::split_workload(name)? };
        let input = match own(&name) {
            Some(own) => Self::Own(Arc::new(Own::new(own))),
            None => Self::Workload(Arc::new(Workload::find(&name, registry.adversaries().map(|own| own.name()))?)),
        };
        input.with(&params)
    }

    /// With these values of its parameters.
    pub(crate) fn with(self, params: &Variant) -> Result<Self> {
        match self {
            _ if params.values().next().is_none() => Ok(self),
            Self::Workload(workload) => Ok(Self::Workload(Arc::new(Arc::unwrap_or_clone(workload).with(params)?))),
            Self::Own(own) => Ok(Self::Own(Arc::new(Arc::unwrap_or_clone(own).with(params)?))),
            Self::Aimed(aimed) => Ok(aimed.adversary.clone().with(params)?.aimed_at(&aimed.target)),
            Self::Replay(replay) => Err(bad_input!("{} is a replay, and has no parameters", replay.name)),
        }
    }

    /// An input that does not read the array stays as it is.
    pub(crate) fn aimed_at(self, target: &Contender) -> Self {
        if self.is_oblivious() { self } else { Self::Aimed(Arc::new(Aimed::new(self, target.clone()))) }
    }

    /// The algorithm that it is aimed at, if any.
    pub(crate) fn target(&self) -> Option<&Contender> {
        if let Self::Aimed(aimed) = self { Some(&aimed.target) } else { None }
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.name,
            Self::Own(own) => &own.name,
            Self::Replay(replay) => &replay.name,
            Self::Aimed(aimed) => &aimed.name,
        }
    }

    pub(crate) fn about(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.description,
            Self::Own(own) => own.descriptor.about(),
            Self::Replay(_) | Self::Aimed(_) => "",
        }
    }

    /// `None` for a built-in workload.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Workload(workload) => workload.path.as_deref(),
            Self::Own(_) => None,
            Self::Replay(replay) => Some(&replay.path),
            Self::Aimed(aimed) => aimed.adversary.path(),
        }
    }

    pub(crate) fn fingerprint(&self) -> &str {
        match self {
            Self::Workload(workload) => &workload.fingerprint,
            Self::Own(own) => own.descriptor.identity().unwrap_or(&own.name),
            Self::Replay(replay) => &replay.fingerprint,
            Self::Aimed(aimed) => &aimed.fingerprint,
        }
    }

    /// The name of a user's adversary whose code is not known.
    pub(crate) fn unknown_code(&self) -> Option<&str> {
        match self {
            Self::Own(own) => own.descriptor.identity().is_none().then_some(own.descriptor.name()),
            Self::Aimed(aimed) => aimed.adversary.unknown_code(),
            Self::Workload(_) | Self::Replay(_) => None,
        }
    }

    pub(crate) fn replay(&self) -> Option<&Replay> {
        if let Self::Replay(replay) = self { Some(replay) } else { None }
    }

    /// What a file's training rows predict for each of its other keys.
    pub(crate) fn trained(&self) -> Option<&[u32]> {
        self.replay()?.content.recording.predictions.as_deref()
    }

    /// Whether every algorithm meets the same updates.
    pub(crate) fn is_oblivious(&self) -> bool {
        match self {
            Self::Workload(workload) => workload.is_oblivious(),
            Self::Own(_) => false,
            Self::Replay(_) | Self::Aimed(_) => true,
        }
    }

    /// Whether it is aimed at an array that takes its growth from the run.
    pub(crate) fn follows_growth(&self) -> bool {
        matches!(self, Self::Aimed(aimed) if aimed.target.own.growth.is_none())
    }

    /// Whether it reads which keys each update wrote.
    pub(super) fn wants_moves(&self) -> bool {
        matches!(self, Self::Own(_))
    }

    /// The text that the array must spell after so many updates, if that is known.
    pub(super) fn text_after(&self, updates: u64) -> Option<&Text> {
        self.replay().filter(|replay| replay.content.recording.updates() == updates)?.content.text.as_ref()
    }
}
