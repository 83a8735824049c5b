//! Means with intervals, and straight-line fits with bootstrap intervals.

use std::collections::BTreeSet;

use oll_core::internal::Stream;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::random::uniform;

const RESAMPLES: usize = 2000;
/// `statrs` inverts Student's distribution wrongly at some large degrees of freedom, such as 109,810.
const MOST_INVERTED: usize = 1000;
/// Of 97.5%.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// A figure, with its 95% interval if there is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    /// The mean of a sample of costs, with Student's interval.
    pub(crate) fn mean_of(sample: &[f64]) -> Self {
        let value = mean(sample);
        Self { value, interval: margin(sample).map(|margin| (value - margin, value + margin)) }.at_least_zero()
    }

    /// The ratio of two means of costs that come in pairs. `None` if the second is 0.
    ///
    /// The interval is Student's for the logarithm of the ratio, with the jackknife's error: from how that changes as
    /// each pair is left out. So it turns over exactly when the two change places. There is none if a single pair has
    /// all of either cost.
    pub(crate) fn ratio_of(pairs: &[(f64, f64)]) -> Option<Self> {
        let own_sum: f64 = pairs.iter().map(|(own, _)| own).sum();
        let other_sum = Some(pairs.iter().map(|(_, other)| other).sum::<f64>()).filter(|&sum| sum > 0.0)?;
        let value = own_sum / other_sum;
        let without = |(own, other): &(f64, f64)| libm::log(own_sum - own) - libm::log(other_sum - other);
        let margin = margin(&pairs.iter().map(without).collect::<Vec<_>>());
        let factor =
            margin.map(|margin| libm::exp((pairs.len() - 1) as f64 * margin)).filter(|factor| factor.is_finite());
        Some(Self { value, interval: factor.map(|factor| (value / factor, value * factor)) })
    }

    /// No cost is negative, so an interval that is cut off at 0 covers the true mean as often as before.
    pub(crate) fn at_least_zero(self) -> Self {
        Self { interval: self.interval.map(|(low, high)| (if low > 0.0 { low } else { 0.0 }, high)), ..self }
    }

    /// The ends of its interval as text, unless they are the same to so many places.
    pub(crate) fn ends(self, places: usize) -> Option<(String, String)> {
        let (low, high) = self.interval?;
        Some((decimals(low, places), decimals(high, places))).filter(|(low, high)| low != high)
    }

    /// As in `1.85 to 2.01`, or `-` if there is no interval to show.
    pub(crate) fn interval_text(self) -> String {
        self.ends(2).map_or("-".to_owned(), |(low, high)| format!("{low} to {high}"))
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, interval: self.interval.map(|(low, high)| (low * factor, high * factor)) }
    }
}

/// As in `1.92 [1.85, 2.01]`, with two decimals unless the format asks for others.
impl std::fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let places = formatter.precision().unwrap_or(2);
        formatter.write_str(&decimals(self.value, places))?;
        self.ends(places).map_or(Ok(()), |(low, high)| write!(formatter, " [{low}, {high}]"))
    }
}

/// A number to so many places. One that rounds to zero has no sign.
pub(crate) fn decimals(value: f64, places: usize) -> String {
    let text = format!("{value:.places$}");
    text.strip_prefix('-')
        .filter(|digits| digits.bytes().all(|digit| b"0.".contains(&digit)))
        .unwrap_or(&text)
        .to_owned()
}

pub(crate) fn mean(sample: &[f64]) -> f64 {
    sample.iter().sum::<f64>() / sample.len() as f64
}

/// The sample standard deviation, which needs two values.
pub(crate) fn standard_deviation(sample: &[f64]) -> Option<f64> {
    let mean = mean(sample);
    (sample.len() > 1).then(|| {
        (sample.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / (sample.len() - 1) as f64).sqrt()
    })
}

/// Half the width of Student's 95% interval for the mean.
fn margin(sample: &[f64]) -> Option<f64> {
    standard_deviation(sample).map(|sd| t_quantile(sample.len() - 1) * sd / (sample.len() as f64).sqrt())
}

/// Student's 97.5% quantile, to six decimals, so that no platform's last bits reach an output.
fn t_quantile(freedom: usize) -> f64 {
    let quantile = if freedom <= MOST_INVERTED {
        StudentsT::new(0.0, 1.0, freedom as f64).expect("at least one degree of freedom").inverse_cdf(0.975)
    } else {
        // Abramowitz and Stegun, 26.7.5. The terms left out are under 10⁻⁸ here.
        let z = NORMAL_QUANTILE;
        let first = (z.powi(3) + z) / 4.0;
        let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
        z + (first + second / freedom as f64) / freedom as f64
    };
    (quantile * 1e6).round() / 1e6
}

/// Repeated measurements at one x.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub x: f64,
    /// Each with its seed.
    pub sample: Vec<(u64, f64)>,
}

impl Point {
    pub(crate) fn mean(&self) -> f64 {
        self.weighted_mean(|_| 1.0)
    }

    fn weighted_mean(&self, weight: impl Fn(u64) -> f64) -> f64 {
        let total: f64 = self.sample.iter().map(|&(seed, _)| weight(seed)).sum();
        if total == 0.0 && !self.sample.is_empty() {
            return self.mean();
        }
        self.sample.iter().map(|&(seed, value)| weight(seed) * value).sum::<f64>() / total
    }
}

/// The p of the least-squares fit of c·xᵖ to the points' means, on logarithmic axes. It needs two
/// distinct x, and positive means; points without them are left out.
///
/// The interval shows how much the seeds move p, not how well a power law fits. A seed tosses the same
/// coins at every x, so the bootstrap draws whole seeds, for all points together. The interval is Student's
/// on the spread of the resampled p, which for k seeds is too small by √((k − 1)/k).
pub(crate) fn fit_power(points: &[Point]) -> Option<Estimate> {
    let points: Vec<&Point> = points.iter().filter(|point| point.x > 0.0 && point.mean() > 0.0).collect();
    let xs: Vec<f64> = points.iter().map(|point| libm::log(point.x)).collect();
    if xs.iter().all(|&x| x == xs[0]) {
        return None;
    }
    let centre = mean(&xs);
    let spread: f64 = xs.iter().map(|x| (x - centre) * (x - centre)).sum();
    let slope = |weight: &dyn Fn(u64) -> f64| {
        xs.iter().zip(&points).map(|(x, point)| (x - centre) * libm::log(point.weighted_mean(weight))).sum::<f64>()
            / spread
    };
    let value = slope(&|_| 1.0);

    let seeds: BTreeSet<u64> = points.iter().flat_map(|point| &point.sample).map(|&(seed, _)| seed).collect();
    let seeds = Vec::from_iter(seeds);
    let mut coins = Stream::Bootstrap.generator(0);
    let resampled = (0..RESAMPLES).map(|_| {
        let mut draws = vec![0.0; seeds.len()];
        for _ in seeds.iter() {
            draws[uniform(&mut coins, 0..=seeds.len() as u64 - 1) as usize] += 1.0;
        }
        slope(&|seed| draws[seeds.partition_point(|&other| other < seed)])
    });
    let fewest = points.iter().map(|point| point.sample.len()).min()?;
    let margin = (fewest > 1).then(|| standard_deviation(&resampled.collect::<Vec<_>>())).flatten();
    let margin = margin.map(|sd| t_quantile(fewest - 1) * sd * (fewest as f64 / (fewest - 1) as f64).sqrt());
    // A resample in which some mean is 0 has no p.
    let interval = margin.filter(|margin| margin.is_finite()).map(|margin| (value - margin, value + margin));
    Some(Estimate { value, interval })
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_mean_has_students_interval() {
        // sd = √2.5, and t = 2.776 for four degrees of freedom.
        assert_eq!(format!("{:.3}", Estimate::mean_of(&[1.0, 2.0, 3.0, 4.0, 5.0])), "3.000 [1.037, 4.963]");
        assert_eq!(Estimate::mean_of(&[7.0]), Estimate { value: 7.0, interval: None });
    }

    #[test]
    fn the_quantile_is_right_at_every_number_of_seeds() {
        let quantiles: Vec<f64> = (1..crate::system::limits::RUNS).map(t_quantile).collect();
        assert!(quantiles.is_sorted_by(|one, next| one >= next));
        for freedom in (1..3000).chain([109_810, 999_999]) {
            let covered = StudentsT::new(0.0, 1.0, freedom as f64).unwrap().cdf(quantiles[freedom - 1]);
            assert!((covered - 0.975).abs() < 1e-7, "{freedom}: {covered}");
        }
        assert_eq!([quantiles[0], quantiles[109_809]], [12.706205, 1.959986]);
    }

    #[test]
    fn no_cost_reaches_below_zero_and_zero_has_no_sign() {
        assert_eq!(Estimate::mean_of(&[1.0, 3.0]).interval_text(), "0.00 to 14.71");
        assert_eq!(Estimate { value: -0.004, interval: Some((-0.02, -0.0)) }.to_string(), "0.00 [-0.02, 0.00]");
    }

    /// The share of 200 trials in which the interval covers 1.5, if each seed has an exponent of its own near that.
    fn coverage(seeds: u64, per_seed: f64, per_run: f64) -> f64 {
        let mut noise = Stream::Bootstrap.generator(1);
        let covered = (0..200).filter(|_| {
            let exponents: Vec<f64> = (0..seeds).map(|_| 1.5 + per_seed * noise.random_range(-1.0..1.0)).collect();
            let point = |x: i32| {
                let cost =
                    |exponent| (f64::from(x) / 13.0).powf(exponent) * (1.0 + per_run * noise.random_range(-1.0..1.0));
                Point { x: x.into(), sample: (0..).zip(exponents.iter().copied().map(cost)).collect() }
            };
            let (low, high) = fit_power(&(10..17).map(point).collect::<Vec<_>>()).unwrap().interval.unwrap();
            (low..=high).contains(&1.5)
        });
        covered.count() as f64 / 200.0
    }

    #[test]
    fn the_interval_covers_a_known_exponent_also_if_sizes_share_their_noise() {
        for (seeds, per_seed, per_run) in [(4, 0.0, 0.2), (8, 0.5, 0.01), (2, 0.3, 0.1)] {
            assert!((0.9..0.99).contains(&coverage(seeds, per_seed, per_run)), "{seeds} seeds");
        }
    }

    #[test]
    fn a_seed_that_is_dearer_at_every_size_does_not_widen_the_interval() {
        let point =
            |x: i32| Point { x: x.into(), sample: (1..5).map(|seed| (seed, seed as f64 * f64::from(x * x))).collect() };
        assert_eq!(fit_power(&(10..17).map(point).collect::<Vec<_>>()).unwrap().to_string(), "2.00");
    }

    #[test]
    fn a_ratio_is_that_of_the_means_and_turns_over() {
        let pairs = [(1.0, 4.0), (4.0, 1.0), (7.0, 1.0)];
        let ratio = Estimate::ratio_of(&pairs).unwrap();
        let turned = Estimate::ratio_of(&pairs.map(|(own, other)| (other, own))).unwrap();
        assert_eq!((ratio.value, turned.value), (2.0, 0.5));
        let ((low, high), (turned_low, turned_high)) = (ratio.interval.unwrap(), turned.interval.unwrap());
        assert!((low * turned_high - 1.0).abs() < 1e-12 && (high * turned_low - 1.0).abs() < 1e-12);
        assert_eq!(Estimate::ratio_of(&[(1.0, 0.0), (2.0, 0.0)]), None);
        assert_eq!(Estimate::ratio_of(&[(0.0, 1.0), (0.0, 2.0)]), Some(Estimate { value: 0.0, interval: None }));
    }

    /// Each cost is the product of a factor that the seed gives both, and a skewed one of its own.
    #[test]
    fn the_interval_of_a_ratio_covers_the_true_one() {
        const TRIALS: usize = 2000;
        let mut noise = Stream::Bootstrap.generator(2);
        let mut factor = |spread: f64| libm::exp(spread * (0..3).map(|_| noise.random_range(-1.0..1.0)).sum::<f64>());
        for (seeds, shared, own) in [(2, 0.0, 0.1), (4, 0.3, 0.1), (8, 0.0, 0.4), (8, 0.5, 0.4), (100, 0.5, 0.6)] {
            let covered = (0..TRIALS).filter(|_| {
                let pair = |_| {
                    let shared = factor(shared);
                    (1.5 * shared * factor(own), shared * factor(own))
                };
                let (low, high) =
                    Estimate::ratio_of(&(0..seeds).map(pair).collect::<Vec<_>>()).unwrap().interval.unwrap();
                (low..=high).contains(&1.5)
            });
            let share = covered.count() as f64 / TRIALS as f64;
            assert!((0.92..0.975).contains(&share), "{seeds} seeds: {share}");
        }
    }

    #[test]
    fn a_fit_needs_two_sizes() {
        assert_eq!(fit_power(&[]), None);
        assert_eq!(
            fit_power(&[Point { x: 2.0, sample: vec![(1, 1.0)] }, Point { x: 3.0, sample: vec![(1, 0.0)] }]),
            None
        );
    }
}
