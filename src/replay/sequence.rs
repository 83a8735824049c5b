//! The order in which updates by key are replayed, and which of them are.

use oll_core::internal::Stream;

use super::{
    ReadOptions, Recording,
    ranking::{self, KeyUpdate},
};
use crate::{
    Error, Op, Result,
    input::{Account, Skip},
    message::bad_input,
    random,
    system::memory,
};

/// Fewer keys are often in order by chance.
const LEAST_NOTED_KEYS: usize = 8;

/// A file's updates by rank.
pub(super) struct Recorded {
    pub recording: Recording,
    /// If each seed has its own order. The recording is then in the file's, which has the same sizes.
    pub shuffled: Option<Shuffled>,
}

impl From<Recording> for Recorded {
    fn from(recording: Recording) -> Self {
        Self { recording, shuffled: None }
    }
}

/// A file's updates by key, each with an index.
pub(super) struct Sequence<F> {
    pub len: usize,
    pub update: F,
    /// The first so many are in place at the start.
    pub base: usize,
    /// The first so many only serve to predict.
    pub training: Option<usize>,
}

impl<F: Fn(usize) -> KeyUpdate> Sequence<F> {
    /// `absent` gives the error for a delete that finds no key.
    pub(super) fn record(
        &self,
        options: &ReadOptions,
        prefill: u64,
        account: &mut Account,
        absent: impl Fn(usize) -> Error,
    ) -> Result<Recorded> {
        if options.base.is_some() && self.training.is_some() {
            return Err(bad_input!("--train and --base cannot be combined"));
        }
        let kept = options.unique.then(|| self.as_a_set(account));
        let index = |place: usize| kept.as_ref().map_or(place, |kept| kept[place] as usize);
        let update = |place| {
            let update = (self.update)(index(place));
            KeyUpdate { count: if options.unique { update.count.min(1) } else { update.count }, ..update }
        };
        let updates = (0..kept.as_ref().map_or(self.len, Vec::len)).map(update);
        let in_base =
            kept.as_ref().map_or(self.base, |kept| kept.partition_point(|&index| (index as usize) < self.base));
        account.base_keys =
            options.base.as_ref().map(|_| updates.clone().take(in_base).map(|update| u64::from(update.count)).sum());
        let prefill = account.base_keys.unwrap_or(prefill);

        let recording =
            ranking::record(updates.clone(), self.len, self.training, prefill, |place| absent(index(place)))?;
        let fixed = in_base + self.training.unwrap_or(0);
        let replayed = updates.clone().skip(fixed);
        let only_inserts = replayed.clone().all(|update| update.op == Op::Insert);
        let mut shuffled = None;
        if options.is_shuffled() {
            if !only_inserts {
                return Err(bad_input!("it has deletes, which --order shuffle could put before their inserts"));
            }
            memory::ensure(2 * (updates.len() * size_of::<KeyUpdate>()) as u64, "shuffling its keys")?;
            shuffled = Some(Shuffled {
                updates: updates.collect(),
                classes: self.len,
                fixed,
                training: self.training,
                prefill,
            });
        } else if options.order.is_none()
            && only_inserts
            && replayed.len() >= LEAST_NOTED_KEYS
            && replayed.map(|update| update.key.class).is_sorted()
        {
            account.notes.push("its keys are sorted, so the replay is only appends; for another order, pass --order shuffle or --order COLUMN".to_owned());
        }
        Ok(Recorded { recording, shuffled })
    }

    /// The indices of the updates that change a set.
    fn as_a_set(&self, account: &mut Account) -> Vec<u32> {
        let mut is_present = vec![false; self.len];
        let changes = |&index: &u32| {
            let KeyUpdate { op, key, count, .. } = (self.update)(index as usize);
            if count == 0 || Some(index as usize) < self.training {
                return true;
            }
            let inserts = op == Op::Insert;
            let changes = std::mem::replace(&mut is_present[key.class as usize], inserts) != inserts;
            account.skip(if inserts { Skip::AlreadyPresent } else { Skip::Absent }, u64::from(!changes));
            changes
        };
        (0..self.len as u32).filter(changes).collect()
    }
}

/// Inserts that each seed puts in its own order.
pub(super) struct Shuffled {
    updates: Vec<KeyUpdate>,
    classes: usize,
    /// The first so many stay where they are.
    fixed: usize,
    training: Option<usize>,
    prefill: u64,
}

impl Shuffled {
    pub(super) fn record(&self, seed: u64) -> Result<Recording> {
        memory::ensure(size_of_val(&self.updates[..]) as u64, "shuffling its keys")?;
        let mut updates = self.updates.clone();
        let mut coins = Stream::WorkloadRanks.generator(seed);
        for last in self.fixed..updates.len() {
            updates.swap(last, random::uniform(&mut coins, self.fixed as u64..=last as u64) as usize);
        }
        ranking::record(updates.iter().copied(), self.classes, self.training, self.prefill, |_| {
            unreachable!("there is no delete")
        })
    }

    /// What tells it from another file with the same ranks in its own order.
    pub(super) fn classes(&self) -> impl Iterator<Item = u32> {
        self.updates.iter().map(|update| update.key.class)
    }
}
