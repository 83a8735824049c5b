//! The problem's own terms: updates and who chooses them, ε, seeds, and what can go wrong.

mod adversary;
mod epsilon;
pub(crate) mod error;
mod fraction;
mod growth;
pub(crate) mod random;
mod update;

pub use adversary::{Adversary, AdversaryDescriptor, Arena, View};
pub use epsilon::Epsilon;
pub use error::{Error, Result};
pub use growth::Growth;
pub use update::{Op, Update};

/// The largest N. Slots then fit 31 bits, and fixed-point positions 63.
pub const MAX_KEYS: usize = 1_000_000_000;
