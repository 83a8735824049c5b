//! The surroundings of a command: signals, memory, limits, and whoever hears its notes.

mod cgroup;
pub(crate) mod children;
pub(crate) mod host;
pub(crate) mod huge_pages;
pub(crate) mod inputs;
pub(crate) mod limits;
pub(crate) mod memory;
pub(crate) mod note;
pub(crate) mod notes;
pub(crate) mod signals;
