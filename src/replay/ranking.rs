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
        equals.iter().for_each(|&(_, index)| classes[index as usize] = class);
    }
    classes
}

/// Where the least key and the greatest are.
pub(super) fn extremes(classes: &[u32]) -> [Option<usize>; 2] {
    [classes.iter().min(), classes.iter().max()].map(|extreme| classes.iter().position(|class| Some(class) == extreme))
}

/// An update by key.
#[derive(Clone, Copy)]
pub(super) struct Deed {
    pub op: Op,
    pub key: Key,
    pub count: u32,
    pub row: u64,
}

/// Turns deeds into updates by rank. An equal key goes after its equals, and a delete takes the first of them, which is
/// the oldest. The first `training` deeds only serve to predict, and the next fill the list up to `prefill`.
pub(super) fn record(
    deeds: impl ExactSizeIterator<Item = Deed> + Clone,
    training: Option<usize>,
    prefill: u64,
    absent: impl Fn(usize) -> Error,
) -> Result<Recording> {
    let (classes, first) = (deeds.len(), training.unwrap_or(0));
    let (mut present, mut unfilled, mut recording) = (Fenwick::new(classes), prefill, Recording::new(prefill)?);
    // If they are to be predicted, the class of each key: the prefill in order, and then the inserts.
    let mut arrivals: Vec<u32> = Vec::new();
    for (index, Deed { op, key, count, row }) in deeds.clone().enumerate().skip(first) {
        let (class, count) = (key.class as usize, u64::from(count));
        let up_to_equals = present.before(class + 1) as u64;
        let (rank, sign) = if op == Op::Insert { (up_to_equals, 1) } else { (present.before(class) as u64, -1) };
        if op == Op::Delete && up_to_equals - rank < count {
            return Err(absent(index));
        }
        let unrecorded = if op == Op::Delete && unfilled > 0 { count } else { unfilled.min(count) };
        unfilled = if op == Op::Insert { unfilled - unrecorded } else { unfilled + unrecorded };
        recording.push_run(op, rank + unrecorded, count - unrecorded, Origin::Row(row))?;
        if training.is_some() && op == Op::Insert && unfilled == 0 {
            memory::grow(&mut arrivals, (count + if unrecorded > 0 { prefill } else { 0 }) as usize)?;
            for other in (0..classes).take_while(|_| unrecorded > 0) {
                let keys = present.before(other + 1) - present.before(other)
                    + usize::from(other == class) * unrecorded as usize;
                arrivals.extend(repeat_n(other as u32, keys));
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
        let inserted = |deed: Deed| (deed.op == Op::Insert).then_some(deed.key);
        let (known, to_come): (Vec<Key>, Vec<Key>) = (
            deeds.clone().take(first).filter_map(inserted).collect(),
            deeds.skip(first).filter_map(inserted).collect(),
        );
        let by_class = training::predict(&known, &to_come, recording.peak())?;
        arrivals.iter_mut().for_each(|class| *class = by_class[*class as usize]);
        recording.predictions = Some(arrivals);
    }
    Ok(recording)
}
