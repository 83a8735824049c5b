//! Which step of which phase comes next. That depends on the list's length alone, so a run can be
//! rehearsed, and refused, before any key is laid out.

use oll_core::internal::Stream;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{Program, Sizes, Until, mix::Choices};
use crate::{Error, MAX_ARRIVALS, Op, Result, message::bad_input, system::limits};

/// A phase, at the sizes of one run.
struct Stage {
    updates: u64,
    /// The length at which it ends early.
    until: Option<usize>,
    is_mix: bool,
    skips: bool,
    /// Each step's update and weight.
    steps: Vec<(Op, f64)>,
    mix: Mix,
}

/// What a mix draws from. A step that cannot be taken is not drawn.
struct Mix {
    if_empty: Choices,
    if_full: Choices,
    otherwise: Choices,
}

impl Mix {
    fn of(steps: &[(Op, f64)]) -> Self {
        Self {
            if_empty: Choices::among(steps, |op| op == Op::Insert),
            if_full: Choices::among(steps, |op| op == Op::Delete),
            otherwise: Choices::among(steps, |_| true),
        }
    }

    fn choices(&self, len: usize, capacity: usize) -> &Choices {
        match len {
            0 => &self.if_empty,
            _ if len >= capacity => &self.if_full,
            _ => &self.otherwise,
        }
    }
}

pub(super) struct Schedule {
    stages: Vec<Stage>,
    sizes: Sizes,
    coins: Pcg64Mcg,
    /// The keys in the list.
    pub len: usize,
    done: u64,
    stage: usize,
    done_in_stage: u64,
    /// The next step of a pattern.
    turn: usize,
}

impl Schedule {
    pub(super) fn new(program: &Program, sizes: Sizes, seed: u64) -> Result<Self> {
        let scope = program.scope(sizes.capacity, Some(sizes.prefill));
        let mut stages = Vec::new();
        for (phase, moves) in program.phases.iter().zip(program.moves(sizes)?) {
            let steps: Vec<(Op, f64)> = moves.iter().map(|step| (step.op, step.weight)).collect();
            stages.push(Stage {
                updates: phase.updates.as_ref().map_or(Ok(u64::MAX), |updates| updates.whole(scope))?,
                until: phase.until.map(|until| if until == Until::Full { sizes.capacity } else { 0 }),
                is_mix: phase.is_mix,
                skips: phase.skips,
                mix: Mix::of(&steps),
                steps,
            });
        }
        let coins = Stream::WorkloadSteps.generator(seed);
        Ok(Self { stages, sizes, coins, len: sizes.prefill, done: 0, stage: 0, done_in_stage: 0, turn: 0 })
    }

    /// The indices of the next update's phase and step. Moves `len` past that update.
    #[inline(always)]
    pub(super) fn next(&mut self) -> Result<(usize, usize)> {
        self.enter_stage()?;
        let stage = &self.stages[self.stage];
        let len = self.len;
        let capacity = self.sizes.capacity;
        let possible = |op: Op| if op == Op::Insert { len < capacity } else { len > 0 };
        let mut step = self.turn;
        if stage.is_mix {
            step = stage.mix.choices(len, capacity).draw(self.coins.random()).unwrap_or(step);
        } else {
            if stage.skips {
                let mut in_turn = (step..stage.steps.len()).chain(0..step);
                step = in_turn.find(|&index| possible(stage.steps[index].0)).unwrap_or(step);
            }
            self.turn = if step + 1 == stage.steps.len() { 0 } else { step + 1 };
        }
        let op = stage.steps[step].0;
        self.done += 1;
        self.done_in_stage += 1;
        if !possible(op) {
            return Err(self.impossible(op));
        }
        self.len = op.applied_to(len);
        Ok((self.stage, step))
    }

    #[cold]
    fn impossible(&self, op: Op) -> Error {
        let place = format!("update {} of {} (phase {})", self.done, self.sizes.updates, self.stage + 1);
        let capacity = self.sizes.capacity;
        match op {
            Op::Insert => bad_input!(
                "{place} would insert into a full list of n = {capacity} keys; raise --n, or lower --updates or --prefill"
            ),
            Op::Delete => bad_input!("{place} would delete from an empty list; raise --prefill, or lower --updates"),
        }
    }

    /// Goes past the phases that have ended. After the last comes the first again.
    #[inline]
    fn enter_stage(&mut self) -> Result<()> {
        for _ in 0..=self.stages.len() {
            let stage = &self.stages[self.stage];
            if self.done_in_stage < stage.updates && stage.until != Some(self.len) {
                return Ok(());
            }
            self.stage = (self.stage + 1) % self.stages.len();
            self.done_in_stage = 0;
            self.turn = 0;
        }
        Err(bad_input!(
            "no phase has anything to do at update {} of {}; lower --updates",
            self.done + 1,
            self.sizes.updates
        ))
    }

    /// Checks that no update of the run overfills or underfills the list, and that its keys can be numbered.
    pub(super) fn rehearse(mut self) -> Result<()> {
        let Sizes { capacity, prefill, updates } = self.sizes;
        if updates > limits::UPDATES {
            return Err(bad_input!("{updates} updates are more than the limit of {}", limits::UPDATES));
        }
        // Inserts less deletes is the change in length, which is at most what there is room for.
        let arrivals = prefill as u64 + updates.min((updates + (capacity - prefill) as u64) / 2);
        if arrivals > MAX_ARRIVALS {
            return Err(bad_input!(
                "{updates} updates could bring {arrivals} keys in all, more than the limit of {MAX_ARRIVALS}"
            ));
        }
        while self.done < updates {
            self.enter_stage()?;
            let stage = &self.stages[self.stage];
            let has = |op| stage.steps.iter().any(|step| step.0 == op);
            if (stage.is_mix || stage.skips)
                && has(Op::Insert)
                && has(Op::Delete)
                && stage.until.is_none()
                && stage.updates - self.done_in_stage >= updates - self.done
            {
                break;
            }
            if stage.is_mix || self.turn > 0 || !self.skip_cycles() {
                self.next()?;
            }
        }
        Ok(())
    }

    /// Skips as many whole turns through a pattern as cannot fail or end its phase, and says if there were any.
    fn skip_cycles(&mut self) -> bool {
        let stage = &self.stages[self.stage];
        let mut drift = 0i64;
        let mut lowest = 0;
        let mut highest = 0;
        for &(op, _) in &stage.steps {
            drift += if op == Op::Insert { 1 } else { -1 };
            lowest = lowest.min(drift);
            highest = highest.max(drift);
        }
        let above =
            (self.sizes.capacity - self.len) as i64 - highest - i64::from(stage.until == Some(self.sizes.capacity));
        let below = self.len as i64 + lowest - i64::from(stage.until == Some(0));
        if above < 0 || below < 0 {
            return false;
        }
        let room = (if drift > 0 { above } else { below })
            .checked_div(drift.abs())
            .map_or(u64::MAX, |cycles| cycles as u64 + 1);
        let period = stage.steps.len() as u64;
        let cycles = room.min((stage.updates - self.done_in_stage).min(self.sizes.updates - self.done) / period);
        self.done += cycles * period;
        self.done_in_stage += cycles * period;
        self.len = (self.len as i64 + cycles as i64 * drift) as usize;
        cycles > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rehearsal_ends_as_the_run_itself_would() {
        let mut rng = Stream::WorkloadSteps.generator(9);
        let mut failures = 0;
        for seed in 0..3_000 {
            let capacity = rng.random_range(1..30);
            let sizes = Sizes { capacity, prefill: rng.random_range(0..=capacity), updates: rng.random_range(0..100) };
            let schedule = || {
                let mut rng = Stream::WorkloadRanks.generator(seed);
                let stages = (0..1 + seed % 3).map(|_| {
                    let steps: Vec<(Op, f64)> = (0..rng.random_range(1..5))
                        .map(|_| ([Op::Insert, Op::Delete][rng.random_range(0..2)], 1.0))
                        .collect();
                    Stage {
                        updates: [u64::MAX, 7, 20][rng.random_range(0..3)],
                        until: [None, Some(0), Some(capacity)][rng.random_range(0..3)],
                        is_mix: rng.random_bool(0.3),
                        skips: rng.random_bool(0.3),
                        mix: Mix::of(&steps),
                        steps,
                    }
                });
                Schedule { stages: stages.collect(), ..Schedule::new(&Program::default(), sizes, seed).unwrap() }
            };
            let mut run = schedule();
            let outcome = (0..sizes.updates).try_for_each(|_| run.next().map(drop)).map_err(|error| error.to_string());
            failures += usize::from(outcome.is_err());
            assert_eq!(schedule().rehearse().map_err(|error| error.to_string()), outcome);
        }
        assert!((300..2_700).contains(&failures), "both outcomes are tried");
    }
}
