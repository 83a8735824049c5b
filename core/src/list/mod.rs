//! Lists to use.

mod key_map;
pub(crate) mod labeler;
mod labels;
mod ledger;
mod ordered;
mod recipe;
mod safe_order;
mod settings;

pub use labels::{LabelError, Labels, Neighbours, Relabeling, Respread};
pub use ledger::{Change, Move};
pub use ordered::OrderedList;
pub use settings::Settings;
