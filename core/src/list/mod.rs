//! Lists to use.

mod key_map;
mod ledger;
mod ordered;
mod recipe;
mod settings;

pub use ledger::{Change, Move};
pub use ordered::OrderedList;
pub use settings::Settings;
