//! Predicting final ranks from a file's first keys, as McCauley, Moseley, Niaparast and Singh do.
//!
//! A prediction depends on the training keys, on the key itself and on the number of keys to come, and on nothing else.

use crate::{Result, message::bad_input, system::memory};

/// A key, its sorted copy and its prediction.
const BYTES_PER_KEY: u64 = 40;

/// A key's class, and its value if it is a number or a date.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub class: u32,
    pub value: Option<f64>,
}

/// The training keys, sorted.
enum Predictor {
    AsTheyAre(Vec<u32>),
    /// Each moved along the keys' linear trend, to its place among the keys to come.
    Shifted(Vec<f64>),
}

impl Predictor {
    fn as_they_are(training: &[Key]) -> Self {
        let mut classes: Vec<u32> = training.iter().map(|key| key.class).collect();
        classes.sort_unstable();
        Self::AsTheyAre(classes)
    }

    fn shifted(training: &[Key], to_come: usize) -> Option<Self> {
        let mut values: Vec<f64> = training.iter().map(|key| key.value).collect::<Option<_>>()?;
        let count = values.len() as f64;
        let first = *values.first()?;
        let moment: f64 = values
            .iter()
            .zip(0u32..)
            .map(|(value, index)| (f64::from(index) - (count - 1.0) / 2.0) * (value - first))
            .sum();
        // The least-squares slope of the values against their indices.
        let slope = Some(12.0 * moment / (count * (count * count - 1.0))).filter(|slope| slope.is_finite())?;
        for (value, index) in values.iter_mut().zip(0u32..) {
            *value += slope * (count + f64::from(index) * (to_come as f64 / count - 1.0));
        }
        values.sort_unstable_by(f64::total_cmp);
        Some(Self::Shifted(values))
    }

    /// The key's rank among the training keys, scaled to a list of `len`.
    fn predict(&self, key: Key, len: usize) -> u32 {
        let (below, all) = match self {
            Self::AsTheyAre(classes) => (classes.partition_point(|&class| class < key.class), classes.len()),
            Self::Shifted(values) => (values.partition_point(|&value| Some(value) < key.value), values.len()),
        };
        (below as u64 * len as u64 / all.max(1) as u64).min(len.saturating_sub(1) as u64) as u32
    }

    /// The sum of its errors on some keys.
    fn error(&self, keys: &[Key]) -> u64 {
        let mut sorted = keys.to_vec();
        sorted.sort_by_key(|key| key.class);
        sorted.into_iter().zip(0u32..).map(|(key, rank)| u64::from(self.predict(key, keys.len()).abs_diff(rank))).sum()
    }
}

/// For each class of the keys to come, its predicted final rank in a list of `len`. Of the two predictors, it uses the one
/// that better predicts the second half of the training keys from the first.
pub(super) fn predict(training: &[Key], to_come: &[Key], len: usize) -> Result<Vec<u32>> {
    if training.is_empty() || to_come.is_empty() {
        return Err(bad_input!(
            "--train leaves {} keys to train on and {} to replay; it needs some of each",
            training.len(),
            to_come.len()
        ));
    }
    memory::ensure(BYTES_PER_KEY * (training.len() + to_come.len()) as u64, "training")?;
    let (first, second) = training.split_at(training.len() / 2);
    let has_trend = Predictor::shifted(first, second.len())
        .is_some_and(|shifted| shifted.error(second) < Predictor::as_they_are(first).error(second));
    let shifted = has_trend.then(|| Predictor::shifted(training, to_come.len())).flatten();
    let predictor = shifted.unwrap_or_else(|| Predictor::as_they_are(training));
    let mut by_class = vec![0; to_come.iter().map(|key| key.class as usize + 1).max().unwrap_or(0)];
    for &key in to_come.iter() {
        by_class[key.class as usize] = predictor.predict(key, len);
    }
    Ok(by_class)
}
