//! Predicted final ranks: the only sight of the future that an algorithm gets, and only if it asks.

use oll_core::internal::{RankList, Stream};

use super::Scenario;
use crate::{
    Error, Op, Result,
    random::uniform,
    system::{memory, signals},
};

/// An update, its prediction, and at most one key of the list that is walked back.
pub(super) const BYTES_PER_UPDATE: u64 = 24;

/// Where a run's predictions come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foresight {
    /// The first rows of a file of keys.
    Training,
    /// The true final rank, plus a uniform error of up to this much either way.
    Error(u64),
}

impl Foresight {
    /// As a summary has it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Training => "training",
            Self::Error(_) => "oracle",
        }
    }

    /// One for each key, the prefill in order and then the inserts; and the most keys at once.
    pub(super) fn predictions(self, scenario: &Scenario) -> Result<(Vec<u32>, u64)> {
        let ((mut ranks, peak), error) = match self {
            Self::Error(error) => (final_ranks(scenario)?, error),
            Self::Training => {
                let peak = scenario.input.replay().map_or(0, |replay| replay.content.recording.peak());
                ((scenario.input.trained().unwrap_or_default().to_vec(), peak), 0)
            }
        };
        let peak = peak.max(1) as u64;
        let mut coins = Stream::Predictions.generator(scenario.seed);
        for rank in &mut ranks {
            let noisy = (u64::from(*rank) + uniform(&mut coins, 0..=2 * error)).saturating_sub(error);
            *rank = noisy.min(peak - 1) as u32;
        }
        Ok((ranks, peak))
    }
}

/// The rank that each key has at the end, or when it is deleted, and the most keys at once. Undoing the updates from
/// the last finds the ranks.
fn final_ranks(scenario: &Scenario) -> Result<(Vec<u32>, usize)> {
    let sizes = scenario.sizes;
    let mut stream = scenario.updates()?;
    let mut updates = Vec::new();
    let mut len = sizes.prefill;
    let mut peak = sizes.prefill;
    memory::grow(&mut updates, sizes.updates as usize)?;
    for _ in 0..sizes.updates {
        if signals::received() {
            return Err(Error::Interrupted);
        }
        let update = stream.next(None)?;
        len = update.op.applied_to(len);
        peak = peak.max(len);
        updates.push((update.op, update.rank as u32));
    }
    let mut list: RankList<u32> = (0..len as u32).collect();
    let mut ranks = Vec::with_capacity(sizes.prefill + updates.len());
    for &(op, rank) in updates.iter().rev() {
        match op {
            Op::Insert => ranks.push(list.remove(rank as usize)),
            Op::Delete => list.insert(rank as usize, rank),
        }
    }
    let inserts = ranks.len();
    list.visit(0..list.len(), |prefill| ranks.extend(prefill));
    ranks[inserts..].reverse();
    ranks.reverse();
    Ok((ranks, peak))
}

/// Each key's place, from 1, in one order of all keys that ever arrive. A deleted key keeps its place in that order.
pub(super) fn values(scenario: &Scenario) -> Result<Vec<u32>> {
    const END: u32 = u32::MAX;
    let sizes = scenario.sizes;
    let mut stream = scenario.updates()?;
    // The keys in the list are numbered from 1 here, and 0 stands before all of them. Each links to the next.
    let mut list: RankList<u32> = (0..=sizes.prefill as u32).collect();
    let mut links: Vec<u32> = (1..=sizes.prefill as u32).chain([END]).collect();
    for _ in 0..sizes.updates {
        if signals::received() {
            return Err(Error::Interrupted);
        }
        let update = stream.next(None)?;
        if update.op == Op::Delete {
            list.remove(update.rank + 1);
            continue;
        }
        let key = links.len() as u32;
        let next = std::mem::replace(&mut links[list.get(update.rank) as usize], key);
        links.push(next);
        list.insert(update.rank + 1, key);
    }
    let mut values = vec![0; links.len() - 1];
    let in_order = std::iter::successors(Some(0), |&key| Some(links[key as usize]).filter(|&next| next != END));
    for (key, value) in in_order.skip(1).zip(1..) {
        values[key as usize - 1] = value;
    }
    Ok(values)
}
