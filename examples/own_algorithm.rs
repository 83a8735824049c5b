//! Your own algorithm, under the same workloads, counter, checker and comparison as the built-in ones:
//!
//!     cargo run --release --example own_algorithm -- compare --workload random --n 1e4 --check
//!
//! This one spreads the smallest window around an insert that is sparse enough.

use std::process::ExitCode;

use oll::{Algorithm, Descriptor, Layout, Op, Parameter, Registry, Report, Setup, SlotArray, Update};

struct Doubling {
    /// A window may be this dense.
    max_density: f64,
}

impl Doubling {
    fn new(setup: &Setup) -> Self {
        let full = setup.capacity() as f64 / setup.slots() as f64;
        Self { max_density: full + (1.0 - full) * setup.param("headroom") }
    }
}

impl Algorithm for Doubling {
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if update.op == Op::Delete {
            // A range of one slot with no mark in it: the slot is freed, and nothing moves.
            let slot = array.slot_of(update.rank);
            layout.begin(slot..slot + 1);
            return Report::new("free");
        }
        let centre = if update.rank == 0 { 0 } else { array.slot_of(update.rank - 1) + 1 };
        let mut reach = 1;
        loop {
            let window = centre.saturating_sub(reach)..array.slots().min(centre + reach);
            let (keys, slots) = (array.count(window.clone()) + 1, window.end - window.start);
            if keys as f64 <= self.max_density * slots as f64 || slots == array.slots() {
                // Mark a slot for each key. The array moves the keys there, and counts the writes.
                layout.respread(window, keys);
                return Report::new("spread");
            }
            reach *= 2;
        }
    }
}

fn main() -> ExitCode {
    let headroom = Parameter::new("headroom", 0.5, "how far a window may fill beyond the full list's density");
    let doubling = Descriptor::new("doubling", "spreads the smallest sparse window", Doubling::new);
    oll::run_cli(&Registry::builtin().with(doubling.parameter(headroom.within(0.0, 1.0))))
}
