//! Running a command for a [`Host`].

use std::{ffi::OsString, sync::Arc};

use super::{Outcome, usage::Refusal};
use crate::{
    Registry,
    system::host::{self, Host},
};

/// Runs a command line on this thread, which then belongs to the host. It installs no handlers for signals.
pub fn run_hosted(registry: &Registry, words: Vec<OsString>, host: &Arc<Host>) -> Outcome {
    host::enter(Some(host.clone()));
    let outcome = super::run(registry, words).map_err(Refusal::into_error).unwrap_or_else(Outcome::failed);
    Outcome { notes: host.take_notes(), ..outcome }
}
