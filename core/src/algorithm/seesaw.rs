//! The See-Saw algorithm of Bender, Conway, Farach-Colton, Komlós, Koucký, Kuszmaul and Saks (arXiv:2405.00807).

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{
    Algorithm, Descriptor, Parameter, Report, Setup, free_slot,
    pma::{self, Pma, halves, length},
};
use crate::{Layout, Op, SlotArray, Update, model::error::require};

pub(super) fn descriptor() -> Descriptor {
    Descriptor::new(
        "seesaw",
        "Bender et al. 2024: subproblems that skew their slots towards recent inserts",
        SeeSaw::new,
    )
    .parameter(
        Parameter::new("alpha", 8.0, "a subproblem of L slots is made anew after L/alpha inserts").within(1.0, 1e6),
    )
    .parameter(Parameter::new("beta", 12.0, "a skew moves at most L/beta slots to one child").within(2.0, 1e6))
    .parameter(Parameter::new("leaf", 1.0, "a subproblem of at most leaf × 2^√log2 N slots is a leaf").within(0.5, 1e6))
    .bytes_per_key(|_| 24)
}

enum Subproblem {
    /// Spread evenly, and not updated since. It takes its shape, and tosses its coins, when first needed.
    Fresh,
    /// Run by a packed-memory array with this root threshold.
    Leaf(f64),
    Split(Box<Split>),
}

struct Split {
    children: [Subproblem; 2],
    /// The keys of each child.
    counts: [u32; 2],
    left_slots: u32,
    /// Inserts left until it is made anew.
    life: u32,
    /// w, the inserts per window.
    window: u32,
    /// Inserts left in this window.
    window_left: u32,
    /// Whether this window is an odd one, counting from 1.
    odd: bool,
    /// This window's right inserts less its left ones.
    lean: i32,
}

struct SeeSaw {
    root: Subproblem,
    rules: Rules,
}

struct Rules {
    coins: Pcg64Mcg,
    alpha: f64,
    beta: f64,
    leaf_slots: u64,
    /// A subproblem that is made denser than this is a leaf.
    max_density: f64,
    max_k: u32,
    segment: u64,
}

impl SeeSaw {
    fn new(setup: &Setup) -> Self {
        let log_n = libm::log2(setup.capacity().max(4) as f64);
        // The paper's array is half free. With less room, every limit shrinks in proportion.
        let room = 2.0 * (1.0 - setup.full_density());
        let rules = Rules {
            coins: Pcg64Mcg::seed_from_u64(setup.seed()),
            alpha: setup.param("alpha") / room,
            beta: setup.param("beta") / room,
            leaf_slots: (setup.param("leaf") * libm::exp2(log_n.sqrt())).max(2.0) as u64,
            max_density: 1.0 - room / 4.0,
            max_k: (2.0 * libm::log2(log_n)).ceil() as u32,
            segment: Pma::with_defaults(setup).segment,
        };
        Self { root: Subproblem::Fresh, rules }
    }
}

impl Rules {
    /// K, with P(K = k) = 2^−(k+1)·(1 + k/k_max) for k ≥ 1.
    fn draw_k(&mut self) -> u32 {
        let mut chance: f64 = self.coins.random();
        let drawn = (1..=self.max_k).find(|&k| {
            chance -= f64::from(self.max_k + k) / f64::from(self.max_k << (k + 1));
            chance < 0.0
        });
        drawn.unwrap_or(0)
    }

    fn open(&mut self, slots: &Range<u64>, count: u32, array: &SlotArray) -> Subproblem {
        let density = f64::from(count) / length(slots) as f64;
        if length(slots) <= self.leaf_slots || density > self.max_density {
            return Subproblem::Leaf(pma::threshold(density, pma::HEADROOM));
        }
        // The even spread has put the median between the halves.
        let [left, _] = halves(slots);
        let left_slots = length(&left) as u32;
        let left_count = array.count(left) as u32;
        let life = ((length(slots) as f64 / self.alpha) as u32).max(1);
        let window = (life >> self.draw_k()).max(1);
        let children = [Subproblem::Fresh, Subproblem::Fresh];
        let counts = [left_count, count - left_count];
        Subproblem::Split(Box::new(Split {
            children,
            counts,
            left_slots,
            life,
            window,
            window_left: window,
            odd: true,
            lean: 0,
        }))
    }
}

impl Split {
    fn child_slots(&self, slots: &Range<u64>) -> [Range<u64>; 2] {
        let middle = slots.start + u64::from(self.left_slots);
        [slots.start..middle, middle..slots.end]
    }

    /// Rebuilds both children: evenly for an odd window, skewed as the last one leaned for an even one.
    fn start_window(&mut self, slots: &Range<u64>, beta: f64, layout: &mut Layout) {
        self.odd = !self.odd;
        self.window_left = self.window;
        let total = length(slots) as i64;
        let lean = std::mem::take(&mut self.lean);
        let skew = if self.odd { 0.0 } else { total as f64 * f64::from(lean) / (beta * f64::from(self.window)) };
        // Each child keeps room for its keys and, as far as there is any, for the whole window.
        let [left, right] = self.counts.map(i64::from);
        let spare = i64::from(self.window).min((total - left - right) / 2);
        self.left_slots = (total / 2 - skew as i64).clamp(left + spare, total - right - spare) as u32;
        self.children = [Subproblem::Fresh, Subproblem::Fresh];
        layout.begin(slots.clone());
        for (slots, count) in self.child_slots(slots).into_iter().zip(self.counts) {
            layout.spread(slots, count as usize);
        }
    }
}

impl Algorithm for SeeSaw {
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let mut node = &mut self.root;
        let mut slots = 0..array.slots();
        let mut count = array.len() as u32;
        let mut rank = update.rank as u32;
        let inserting = update.op == Op::Insert;
        loop {
            if matches!(node, Subproblem::Fresh) {
                *node = self.rules.open(&slots, count, array);
            }
            // An insert goes with its predecessor, so the pivot is the left child's largest key.
            let side_in = |split: &Split| usize::from(rank + u32::from(!inserting) > split.counts[0]);
            if let Subproblem::Split(split) = node
                && inserting
            {
                let side = side_in(split);
                let overflows =
                    split.window_left > 0 && u64::from(split.counts[side]) == length(&split.child_slots(&slots)[side]);
                if split.life == 0 || overflows {
                    *node = Subproblem::Fresh;
                    layout.respread(slots, count as usize + 1);
                    return Report::new(if overflows { "overflow" } else { "reset" });
                }
            }
            let split = match node {
                Subproblem::Split(split) => split,
                Subproblem::Leaf(root_threshold) if inserting => {
                    let predecessor = (rank > 0).then(|| array.slot_of(update.rank - 1));
                    Pma { segment: self.rules.segment, root_threshold: *root_threshold, is_nearest: false }.insert(
                        slots,
                        predecessor,
                        array,
                        layout,
                    );
                    return Report::new("leaf");
                }
                _ => return free_slot(array.slot_of(update.rank), layout),
            };
            let side = side_in(split);
            count = split.counts[side];
            rank -= split.counts[0] * side as u32;
            split.counts[side] = update.op.applied_to(count as usize) as u32;
            if inserting {
                let starts_window = split.window_left == 0;
                if starts_window {
                    split.start_window(&slots, self.rules.beta, layout);
                }
                split.life -= 1;
                split.window_left -= 1;
                split.lean = split.lean + 2 * side as i32 - 1;
                if starts_window {
                    return Report::new("window");
                }
            }
            slots = split.child_slots(&slots)[side].clone();
            node = &mut split.children[side];
        }
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        check(&self.root, 0..array.slots(), array)
    }
}

fn check(node: &Subproblem, slots: Range<u64>, array: &SlotArray) -> Result<(), String> {
    let Subproblem::Split(split) = node else { return Ok(()) };
    for ((child, slots), count) in split.children.iter().zip(split.child_slots(&slots)).zip(split.counts) {
        require!(
            array.count(slots.clone()) == count as usize,
            "the subproblem in slots {slots:?} does not hold its {count} keys"
        );
        check(child, slots, array)?;
    }
    Ok(())
}
