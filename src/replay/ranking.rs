//! From keys to updates by rank.

use std::{cmp::Ordering, iter::repeat_n};

use oll_core::internal::Fenwick;

use super::{
    Recording,
    recording::Origin,
    training::{self, Key},
};
use crate::{Error, Op, Result, message::bad_input, system::memory};

/// For each value, the number of distinct values below it. That is its class.
pub(super) fn classify<T>(values: impl IntoIterator<Item = T>, compare: impl Fn(&T, &T) -> Ordering) -> Vec<u32> {
    let mut sorted: Vec<(T, u32)> = values.into_iter().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| compare(&a.0, &b.0));
    let mut classes = vec![0; sorted.len()];
    for (equals, class) in sorted.chunk_by(|a, b| compare(&a.0, &b.0).is_eq()).zip(0..) {
        for &(_, index) in equals.iter() {
            classes[index as usize] = class;
        }
    }
    classes
}

/// Where the least key and the greatest are.
pub(super) fn extremes(classes: &[u32]) -> [Option<usize>; 2] {
    [classes.iter().min(), classes.iter().max()].map(|extreme| classes.iter().position(|class| Some(class) == extreme))
}

/// An update by key.
#[derive(Clone, Copy)]
pub(super) struct KeyUpdate {
    pub op: Op,
    pub key: Key,
    pub count: u32,
    pub row: u64,
}

/// Turns updates by key into updates by rank. An equal key goes after its equals, and a delete takes the first of them, which is
/// the oldest. The first `training` updates only serve to predict, and the next fill the list up to `prefill`.
pub(super) fn record(
    updates: impl ExactSizeIterator<Item = KeyUpdate> + Clone,
    classes: usize,
    training: Option<usize>,
    prefill: u64,
    absent: impl Fn(usize) -> Error,
) -> Result<Recording> {
    let first = training.unwrap_or(0);
    let mut present = Fenwick::new(classes);
    let mut unfilled = prefill;
    let mut recording = Recording::new(prefill)?;
    // If they are to be predicted, the class of each key: the prefill in order, and then the inserts.
    let mut arrivals: Vec<u32> = Vec::new();
    for (index, KeyUpdate { op, key, count, row }) in updates.clone().enumerate().skip(first) {
        let class = key.class as usize;
        let count = u64::from(count);
        let up_to_equals = present.before(class + 1) as u64;
        let (rank, sign) = if op == Op::Insert { (up_to_equals, 1) } else { (present.before(class) as u64, -1) };
        if op == Op::Delete && up_to_equals - rank < count {
            return Err(absent(index));
        }
        // Until the prefill is reached, updates only change how far off it is.
        let unrecorded = if op == Op::Delete && unfilled > 0 { count } else { unfilled.min(count) };
        match op {
            Op::Insert => unfilled -= unrecorded,
            Op::Delete => unfilled += unrecorded,
        }
        recording.push_run(op, rank + unrecorded, count - unrecorded, Origin::Row(row))?;
        if training.is_some() && op == Op::Insert && unfilled == 0 {
            let ends_prefill = unrecorded > 0;
            memory::grow(&mut arrivals, (count + if ends_prefill { prefill } else { 0 }) as usize)?;
            if ends_prefill {
                for other in 0..classes {
                    let earlier = present.before(other + 1) - present.before(other);
                    let own = if other == class { unrecorded as usize } else { 0 };
                    arrivals.extend(repeat_n(other as u32, earlier + own));
                }
            }
            arrivals.extend(repeat_n(key.class, (count - unrecorded) as usize));
        }
        present.add(class, sign * count as i32);
    }
    if unfilled > 0 {
        return Err(bad_input!("its list never has the {prefill} keys of --prefill"));
    }
    if training.is_some() {
        memory::ensure(classes as u64 * size_of::<Key>() as u64, "training")?;
        let inserted = |update: KeyUpdate| (update.op == Op::Insert).then_some(update.key);
        let known: Vec<Key> = updates.clone().take(first).filter_map(inserted).collect();
        let to_come: Vec<Key> = updates.skip(first).filter_map(inserted).collect();
        let by_class = training::predict(&known, &to_come, recording.peak())?;
        for class in arrivals.iter_mut() {
            *class = by_class[*class as usize];
        }
        recording.predictions = Some(arrivals);
    }
    Ok(recording)
}
