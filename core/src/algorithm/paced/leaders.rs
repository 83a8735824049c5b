//! The algorithms that `paced` may follow, each on an array of its own, and which of them it does.
//!
//! That is the work-function algorithm of Borodin, Linial and Saks (1992), where a change costs N.

use std::sync::Arc;

use crate::{
    Descriptor, Result, Setup, Update,
    algorithm::labeler::{Keep, Labeler},
    model::error::bad_input,
};

/// What the leader that is followed has done in one update.
#[derive(Clone, Copy)]
pub(super) enum Led {
    Wrote(usize),
    /// It has just taken over, so any key may lie elsewhere.
    TookOver,
}

struct Leader {
    name: &'static str,
    list: Labeler,
    /// The least that all updates so far could have cost, following one leader after another and ending with this one.
    work: u64,
}

pub(super) struct Leaders {
    descriptors: Arc<[Descriptor]>,
    setup: Setup,
    slots: u64,
    /// Empty until there are keys to lay out.
    running: Vec<Leader>,
    present: usize,
    /// For the keys of the prefill.
    predictions: Vec<usize>,
}

fn able_to_lead(list: Labeler) -> Result<Labeler> {
    if list.sizes_itself() {
        Err(bad_input!("it sizes itself, and a leader must keep to the slots that it is given"))
    } else {
        Ok(list)
    }
}

impl Leaders {
    pub(super) fn new(descriptors: Arc<[Descriptor]>, setup: &Setup, slots: u64) -> Self {
        Self { descriptors, setup: setup.clone(), slots, running: Vec::new(), present: 0, predictions: Vec::new() }
    }

    fn change_cost(&self) -> u64 {
        self.setup.capacity() as u64
    }

    fn start(&mut self, list_of: impl Fn(&Descriptor, &Setup) -> Result<Labeler>) -> Result<()> {
        for descriptor in self.descriptors.iter() {
            let list = list_of(descriptor, &self.setup.within(descriptor, self.slots)).and_then(able_to_lead);
            let work = if self.running.is_empty() { 0 } else { self.change_cost() };
            self.running.push(Leader {
                name: descriptor.name,
                list: list.map_err(|error| error.at(descriptor.name))?,
                work,
            });
        }
        Ok(())
    }

    pub(super) fn prefill(&mut self, count: usize) -> Result<()> {
        let predictions = std::mem::take(&mut self.predictions);
        self.start(|descriptor, setup| {
            let own = if descriptor.takes_predictions() { &predictions[..] } else { &[] };
            Labeler::informed(descriptor, setup, count, Keep::Counts, |leader| {
                own.iter().for_each(|&rank| leader.predict(rank))
            })
        })
    }

    /// A leader that cannot go on from these slots lays as many keys out in its own way.
    pub(super) fn adopt(&mut self, slots: &[u64]) -> Result<()> {
        self.start(|descriptor, setup| match Labeler::adopting(descriptor, setup, slots, Keep::Counts)? {
            Some(list) => Ok(list),
            None => Labeler::new(descriptor, setup, slots.len(), Keep::Counts),
        })
    }

    /// A leader that is started again needs the predictions of its keys, which only the list has.
    pub(super) fn can_resize(&self) -> bool {
        !self.descriptors.iter().any(Descriptor::takes_predictions)
    }

    pub(super) fn resize(&mut self, setup: &Setup, slots: u64) -> Result<()> {
        self.setup = setup.clone();
        self.slots = slots;
        for (Leader { name, list, .. }, descriptor) in self.running.iter_mut().zip(self.descriptors.iter()) {
            let setup = setup.within(descriptor, slots);
            if !list.resize(descriptor, &setup, Keep::Counts).map_err(|error| error.at(&name))? {
                *list = Labeler::new(descriptor, &setup, list.array().len(), Keep::Counts)
                    .and_then(able_to_lead)
                    .map_err(|error| error.at(&name))?;
            }
        }
        Ok(())
    }

    pub(super) fn predict(&mut self, rank: usize) {
        if self.running.is_empty() {
            self.predictions.push(rank);
        }
        for (leader, descriptor) in self.running.iter_mut().zip(self.descriptors.iter()) {
            if descriptor.takes_predictions() {
                leader.list.algorithm().predict(rank);
            }
        }
    }

    pub(super) fn present(&self) -> &Labeler {
        &self.running[self.present].list
    }

    pub(super) fn apply(&mut self, update: Update) -> Result<Led> {
        let work_before = self.running[self.present].work;
        for leader in &mut self.running {
            let (cost, _) = leader.list.apply(update).map_err(|error| error.at(leader.name))?;
            leader.work += cost.writes;
        }
        let work = self.running[self.present].work;
        let cheapest = (0..self.running.len()).min_by_key(|&index| self.running[index].work).unwrap_or_default();
        let by_a_change = self.running[cheapest].work + self.change_cost();
        for leader in &mut self.running {
            leader.work = leader.work.min(by_a_change);
        }
        if work <= by_a_change {
            return Ok(Led::Wrote((work - work_before) as usize));
        }
        self.present = cheapest;
        Ok(Led::TookOver)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        let check = |leader: &Leader| leader.list.check_invariants().map_err(|error| error.at(leader.name).to_string());
        self.running.iter().try_for_each(check)
    }
}
