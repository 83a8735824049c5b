//! Asking for memory before a layout of more keys than any before it.

use crate::Result;

/// Refuses a layout of so many keys, if there is no memory to work on them.
pub type Ask = Box<dyn Fn(usize) -> Result<()> + Send + Sync>;

/// It asks for so large a part more than is needed, so that it need not ask again soon.
const AHEAD: usize = 8;

pub(super) struct Allowance {
    /// The most that a layout may have without asking.
    pub keys: usize,
    ask: Ask,
}

impl Allowance {
    pub(super) fn new(keys: usize, ask: Ask) -> Self {
        Self { keys, ask }
    }

    pub(super) fn extend_to(&mut self, keys: usize) -> Result<()> {
        if keys > self.keys {
            let ahead = keys + keys / AHEAD;
            (self.ask)(ahead)?;
            self.keys = ahead;
        }
        Ok(())
    }
}
