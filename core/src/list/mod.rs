//! Lists to use.

pub(crate) mod future;
pub(crate) mod ledger;
mod ordered;
pub(crate) mod recipe;
pub(crate) mod resizable;
pub(crate) mod rule;
mod settings;

pub use ledger::{Change, Move};
pub use ordered::OrderedList;
pub use settings::Settings;
