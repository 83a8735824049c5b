//! Forecasts of where a window's next keys land. Each shares a weight out among the gaps, of which there is one more than keys.

use std::hint::select_unpredictable;

use super::ages::Ages;

pub(super) const EXPERTS: usize = 8;
/// An expert with less weight than this is not worth a pass over the keys.
const NEGLIGIBLE: f32 = 0.03;

/// The experts of nearness cover three scales. The closest watches this part of the keys, and expects inserts right
/// beside them, as with equal keys.
const CLOSE_PART: usize = 16;
/// The next watches this times √keys, within √keys ranks, which is how far a random walk strays.
const WALK_FACTOR: f32 = 0.4;
/// The widest watches this part of the keys, within this part of the window, as with nearly sorted keys.
const WIDE_PART: usize = 8;
const WIDE_WIDTH_PART: f32 = 50.0;
/// The experts of runs heed all keys, this part of them, or so many, as runs last long or come and go.
const RECENT_RUNS_PART: usize = 10;
const LATEST_RUNS: usize = 4;
/// It keeps what is carried along from decaying into the denormal numbers, which are slow.
const LEAST_VOTE: f32 = 1e-20;

pub(super) type Weights = [f32; EXPERTS];

#[derive(Clone, Copy)]
pub(super) enum Expert {
    Uniform,
    /// Beside each key, by 1/age.
    Recency,
    /// Within about `width` ranks of the newest keys.
    Near {
        newest: usize,
        width: f32,
    },
    /// Beyond the head of each of the newest keys' runs, if that has `least` keys. Rising runs get the part `rising`.
    Runs {
        newest: usize,
        least: u32,
        rising: f32,
    },
}

/// The experts for so many keys. The first two are those of `forecast`.
pub(super) fn panel(keys: usize, rising: f32) -> [Expert; EXPERTS] {
    let root = (keys as f32).sqrt();
    [
        Expert::Uniform,
        Expert::Recency,
        Expert::Near { newest: keys / CLOSE_PART + 1, width: 1.0 },
        Expert::Near { newest: (WALK_FACTOR * root) as usize + 1, width: root },
        Expert::Near { newest: keys / WIDE_PART + 1, width: keys as f32 / WIDE_WIDTH_PART + 1.0 },
        Expert::Runs { newest: keys, least: 1, rising },
        Expert::Runs { newest: keys / RECENT_RUNS_PART + 1, least: 2, rising },
        Expert::Runs { newest: LATEST_RUNS, least: 2, rising: 0.5 },
    ]
}

/// Moves the part `hedge` of the weight to the first two experts, of which the second gets the part `recency`.
pub(super) fn hedged(weights: Weights, hedge: f32, recency: f32) -> Weights {
    let mut weights = weights.map(|weight| weight * (1.0 - hedge));
    weights[0] += hedge * (1.0 - recency);
    weights[1] += hedge * recency;
    weights
}

/// Puts the panel's joint forecast into `shares`. They add up to about 1.
pub(super) fn forecast(ages: &Ages, mut weights: Weights, rising: f32, shares: &mut Vec<f32>) {
    for weight in weights[1..].iter_mut().filter(|weight| **weight < NEGLIGIBLE) {
        *weight = 0.0;
    }
    let total: f32 = weights.iter().sum();
    clear(ages, shares);
    for (expert, weight) in panel(ages.each.len(), rising).into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0)
    {
        expert.add(ages, weight / total, shares);
    }
}

pub(super) fn clear(ages: &Ages, shares: &mut Vec<f32>) {
    shares.clear();
    shares.reserve_exact(ages.each.len() + 1);
    shares.resize(ages.each.len() + 1, 0.0);
}

impl Expert {
    /// Adds its forecast to `shares`, with this weight in all.
    pub(super) fn add(self, ages: &Ages, weight: f32, shares: &mut [f32]) {
        match self {
            Self::Uniform => add_uniform(weight, shares),
            Self::Recency => add_by_recency(ages, weight, shares),
            Self::Near { newest, width } => add_near(ages, newest, width, weight, shares),
            Self::Runs { newest, least, rising } => add_beyond_runs(ages, newest, least, rising, weight, shares),
        }
    }
}

fn add_uniform(weight: f32, shares: &mut [f32]) {
    let each = weight / shares.len() as f32;
    for share in shares {
        *share += each;
    }
}

fn add_by_recency(ages: &Ages, weight: f32, shares: &mut [f32]) {
    let recency = |age: u32| 1.0 / ((age - ages.cut) as f32 + 1.0);
    // A key's part goes half to the gap before it, and half to the gap after it.
    let scale = 0.5 * weight / ages.each.iter().map(|&age| recency(age)).sum::<f32>();
    for side in [0, 1] {
        for (share, &age) in shares[side..].iter_mut().zip(&ages.each) {
            *share += scale * recency(age);
        }
    }
}

/// Each of the newest keys has a vote to each side. It is carried along, and leaves one part in `width` in each gap.
fn add_near(ages: &Ages, newest: usize, width: f32, weight: f32, shares: &mut [f32]) {
    let under = ages.of_newest(newest);
    let vote = 0.5 * weight / ages.count_under(under).max(1) as f32;
    let part = 1.0 / width.max(1.0);
    let fade = |carried: f32, (share, &age): (&mut f32, &u32)| {
        let carried = carried + select_unpredictable(age < under, vote, LEAST_VOTE);
        *share += carried * part;
        carried * (1.0 - part)
    };
    // What is still carried at an end of the window stays in its last gap.
    shares[ages.each.len()] += shares[1..].iter_mut().zip(&ages.each).fold(0.0, fade);
    shares[0] += shares.iter_mut().zip(&ages.each).rfold(0.0, fade);
}

fn add_beyond_runs(ages: &Ages, newest: usize, least: u32, rising: f32, weight: f32, shares: &mut [f32]) {
    let each = &ages.each[..];
    let under = ages.of_newest(newest);
    let mut up = 0;
    let mut down = 0;
    heads(each.iter(), under, least, |_, votes| up += votes);
    heads(each.iter().rev(), under, least, |_, votes| down += votes);
    if up + down == 0 {
        return add_near(ages, newest, 1.0, weight, shares);
    }
    let scale = weight / (up as f32 * rising + down as f32 * (1.0 - rising));
    heads(each.iter(), under, least, |gap, votes| shares[gap] += votes as f32 * scale * rising);
    heads(each.iter().rev(), under, least, |gap, votes| {
        shares[each.len() - gap] += votes as f32 * scale * (1.0 - rising)
    });
}

/// A run is keys that get newer one after the other. Shows `vote` each gap after a key: if a run of `least` keys or more
/// ends there, with the number of its keys that are under an age, and otherwise with 0.
#[inline(always)]
fn heads<'a>(ages: impl Iterator<Item = &'a u32> + Clone, under: u32, least: u32, mut vote: impl FnMut(usize, u32)) {
    let next_ages = ages.clone().skip(1).chain(&[u32::MAX]);
    let mut votes = 0;
    let mut len = 0;
    for (gap, (&age, &next)) in (1..).zip(ages.zip(next_ages)) {
        votes += u32::from(age < under);
        len += 1;
        // Runs end at random, so a branch here would often be mispredicted.
        let ends = next > age;
        vote(gap, select_unpredictable(ends & (len >= least), votes, 0));
        votes = select_unpredictable(ends, 0, votes);
        len = select_unpredictable(ends, 0, len);
    }
}
