//! What a list's user calls its keys, where that is not what the array numbers them.
//!
//! An algorithm that is started again sees its keys numbered from 0, and a key that moves to another rank arrives anew.

use super::key_map::KeyMap;

pub(crate) struct Names {
    /// The key for each of the array's numbers that differs from it.
    aliases: KeyMap,
    pub next_key: u64,
}

impl Names {
    /// For an array that numbers these keys from 0.
    pub(crate) fn of(keys: impl Iterator<Item = u64>, next_key: u64) -> Self {
        Self { aliases: (0..).zip(keys).filter(|(number, key)| number != key).collect(), next_key }
    }

    #[inline]
    pub(crate) fn key(&self, number: u64) -> u64 {
        self.aliases.get(number).unwrap_or(number)
    }

    pub(crate) fn add(&mut self, number: u64, key: u64) {
        self.next_key = self.next_key.max(key + 1);
        if number != key {
            self.aliases.insert(number, key);
        }
    }

    pub(crate) fn remove(&mut self, number: u64) {
        self.aliases.remove(number);
    }
}
