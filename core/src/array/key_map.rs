//! A map whose keys are mostly recent numbers of a count.

use rustc_hash::FxHashMap;

const ABSENT: u64 = u64::MAX;
/// The vector may have so many entries for each that is in use, and so many besides.
const SPARSEST: usize = 4;
const LEAST_ENTRIES: usize = 64;

/// Keys that arrived lately are in a vector, at a third of a hash map's bytes. When most of those have gone, the
/// rest go to a hash map, so that memory follows the keys in use, however many have come and gone.
#[derive(Default)]
pub struct KeyMap {
    /// By key, from `first` on.
    recent: Vec<u64>,
    first: u64,
    recent_in_use: usize,
    older: FxHashMap<u64, u64>,
}

impl KeyMap {
    /// The value of a key, if it has one.
    #[inline]
    pub fn get(&self, key: u64) -> Option<u64> {
        match key.checked_sub(self.first) {
            Some(index) => self.recent.get(usize::try_from(index).ok()?).copied().filter(|&value| value != ABSENT),
            None => self.older.get(&key).copied(),
        }
    }

    /// Returns the value before.
    #[inline]
    pub fn insert(&mut self, key: u64, value: u64) -> Option<u64> {
        if key < self.first {
            return self.older.insert(key, value);
        }
        if key - self.first >= self.recent.len() as u64 {
            self.extend_to(key);
        }
        let old = std::mem::replace(&mut self.recent[(key - self.first) as usize], value);
        self.recent_in_use += usize::from(old == ABSENT);
        (old != ABSENT).then_some(old)
    }

    fn extend_to(&mut self, key: u64) {
        if key - self.first > (SPARSEST * self.recent_in_use + LEAST_ENTRIES) as u64 {
            self.start_at(key);
        }
        self.recent.resize((key - self.first) as usize + 1, ABSENT);
    }

    fn start_at(&mut self, first: u64) {
        let entries = (self.first..).zip(std::mem::take(&mut self.recent));
        self.older.extend(entries.filter(|&(_, value)| value != ABSENT));
        self.first = first;
        self.recent_in_use = 0;
    }

    /// Returns the value before.
    pub fn remove(&mut self, key: u64) -> Option<u64> {
        if key < self.first {
            return self.older.remove(&key);
        }
        let old = self.get(key)?;
        self.recent[(key - self.first) as usize] = ABSENT;
        self.recent_in_use -= 1;
        Some(old)
    }

    /// Gives back the memory of keys that have gone.
    pub(crate) fn shrink(&mut self) {
        if self.recent.len() > SPARSEST * self.recent_in_use + LEAST_ENTRIES {
            self.start_at(self.first + self.recent.len() as u64);
        }
        self.older.shrink_to_fit();
    }
}

impl FromIterator<(u64, u64)> for KeyMap {
    fn from_iter<I: IntoIterator<Item = (u64, u64)>>(entries: I) -> Self {
        let mut map = Self::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}
