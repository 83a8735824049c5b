//! A user's algorithm or adversary under a built-in name. It wins, so that no later release can take a name from it.

use std::sync::LazyLock;

use crate::{Descriptor, Family, Registry, system::notes, workload::is_built_in_workload};

static BUILT_IN: LazyLock<Registry> = LazyLock::new(Registry::builtin);

pub(super) fn is_namesake(algorithm: &Descriptor) -> bool {
    algorithm.family() == Family::Own && BUILT_IN.get(algorithm.name()).is_ok()
}

pub(crate) fn warn_of_namesakes(registry: &Registry) {
    let algorithms = registry.iter().filter(|own| is_namesake(own)).map(|own| ("algorithm", own.name()));
    let adversaries =
        registry.adversaries().filter(|own| is_built_in_workload(own.name())).map(|own| ("workload", own.name()));
    for (kind, name) in algorithms.chain(adversaries) {
        notes::warn(format_args!("`{name}` is also the name of a built-in {kind}; yours is used in its place"));
    }
}
