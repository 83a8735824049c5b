//! Drawing one of a mix's steps by weight, in time that hardly grows with their number.

use crate::Op;

/// A sum of weights is off by far less than this share of their total.
const ROUNDING: f64 = 1e-9;

/// The steps that can be taken.
#[derive(Default)]
pub(super) struct Choices {
    /// Each with its index and its weight.
    steps: Vec<(usize, f64)>,
    /// The sum of the weights up to each.
    ends: Vec<f64>,
}

impl Choices {
    pub(super) fn among(steps: &[(Op, f64)], is_possible: impl Fn(Op) -> bool) -> Self {
        let mut choices = Self::default();
        for (index, &(_, weight)) in steps.iter().enumerate().filter(|(_, (op, _))| is_possible(*op)) {
            choices.steps.push((index, weight));
            choices.ends.push(choices.ends.last().unwrap_or(&0.0) + weight);
        }
        choices
    }

    /// By a uniform fraction. `None` if there is no step.
    #[inline]
    pub(super) fn draw(&self, fraction: f64) -> Option<usize> {
        let total = *self.ends.last()?;
        let chance = fraction * total;
        let place = self.ends.partition_point(|&end| end <= chance - ROUNDING * total);
        let is_clear = self.ends.get(place).is_some_and(|&end| end > chance + ROUNDING * total);
        Some(if is_clear { self.steps[place].0 } else { self.scan(chance) })
    }

    /// This is the rule. It rounds otherwise than the sums do, so it decides near the end of a step's share.
    fn scan(&self, mut chance: f64) -> usize {
        let passes = |&&(_, weight): &&(usize, f64)| {
            chance -= weight;
            chance < 0.0
        };
        self.steps.iter().find(passes).unwrap_or(&self.steps[self.steps.len() - 1]).0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_draws_what_the_scan_does() {
        let steps: Vec<(Op, f64)> = (1..300)
            .map(|index| (if index % 3 == 0 { Op::Delete } else { Op::Insert }, 0.1 * f64::from(index % 7 + 1)))
            .collect();
        let choices = Choices::among(&steps, |op| op == Op::Insert);
        let total = choices.ends[choices.ends.len() - 1];
        for fraction in (0..1000).map(|step| f64::from(step) / 1000.0).chain(choices.ends.iter().map(|end| end / total))
        {
            assert_eq!(choices.draw(fraction), Some(choices.scan(fraction * total)));
        }
    }
}
