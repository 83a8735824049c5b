//! `--aimed-at`: an adaptive adversary reads one algorithm's array, and every algorithm meets the updates that it makes.

use oll_core::internal::{Keep, Recipe, Resizable, Terms};

use crate::Result;

/// The algorithm that an adversary is aimed at. It runs beside the one that is measured, with the same ε and seed.
pub(super) struct Aim {
    pub recipe: Recipe,
    /// Whether the adversary reads which keys each update wrote.
    pub wants_moves: bool,
}

impl Aim {
    fn keep(&self) -> Keep {
        if self.wants_moves { Keep::Moves } else { Keep::Counts }
    }

    /// An upper estimate of its bytes, with so many keys.
    pub(super) fn memory(&self, keys: usize) -> u64 {
        self.recipe.memory(keys, self.keep())
    }

    pub(super) fn start(self, prefill: usize) -> Result<Resizable> {
        let terms = Terms::keeping(self.keep());
        Resizable::new(self.recipe, prefill, terms)
    }
}
