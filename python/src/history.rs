//! The changes that a list has had. An algorithm's state cannot be saved, so a copy of a list makes them again.

use oll::{Change, Error, OrderedList};

/// The kind of an entry that is no step: a count, and then so many slots.
const SLOTS: u64 = 4;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Insert { rank: usize, count: usize },
    Remove { rank: usize },
    RemoveKey { key: u64 },
    MoveKey { key: u64, rank: usize },
}

impl Step {
    pub(crate) fn apply(self, list: &mut OrderedList) -> oll::Result<Change<'_>> {
        match self {
            Self::Insert { rank, count } => list.insert_batch(rank, count),
            Self::Remove { rank } => list.remove(rank),
            Self::RemoveKey { key } => list.remove_key(key),
            Self::MoveKey { key, rank } => list.move_key(key, rank),
        }
    }

    fn numbers(self) -> [u64; 3] {
        match self {
            Self::Insert { rank, count } => [0, rank as u64, count as u64],
            Self::Remove { rank } => [1, rank as u64, 0],
            Self::RemoveKey { key } => [2, key, 0],
            Self::MoveKey { key, rank } => [3, key, rank as u64],
        }
    }

    fn of([kind, first, second]: [u64; 3]) -> Self {
        match kind {
            0 => Self::Insert { rank: first as usize, count: second as usize },
            1 => Self::Remove { rank: first as usize },
            2 => Self::RemoveKey { key: first },
            _ => Self::MoveKey { key: first, rank: second as usize },
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct History {
    /// The labels of the last `restore`, which makes all before it needless.
    pub restored: Option<Vec<u64>>,
    /// Three numbers for each step, in LEB128: about five bytes in all.
    pub steps: Vec<u8>,
}

impl History {
    pub(crate) fn push(&mut self, step: Step) {
        for number in step.numbers() {
            leb128::write::unsigned(&mut self.steps, number).expect("memory takes every byte");
        }
    }

    /// The keys were put back into these slots.
    pub(crate) fn push_slots(&mut self, slots: &[u64]) {
        for &number in [SLOTS, slots.len() as u64, 0].iter().chain(slots) {
            leb128::write::unsigned(&mut self.steps, number).expect("memory takes every byte");
        }
    }

    pub(crate) fn replay(&self, list: &mut OrderedList) -> oll::Result<()> {
        if let Some(labels) = &self.restored {
            list.restore(labels)?;
        }
        let mut bytes = &self.steps[..];
        while !bytes.is_empty() {
            let mut number =
                || leb128::read::unsigned(&mut bytes).map_err(|_| Error::Input("the saved list is cut off".into()));
            match [number()?, number()?, number()?] {
                [SLOTS, count, _] => {
                    _ = list.put_back(&(0..count).map(|_| number()).collect::<oll::Result<Vec<_>>>()?)?
                }
                numbers => _ = Step::of(numbers).apply(list)?,
            }
        }
        Ok(())
    }
}
