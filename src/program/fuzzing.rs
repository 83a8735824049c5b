//! A program's answers with no process behind them, for the target under fuzz/.

use oll_core::internal::{Keep, Options, ProgramHooks, Ranked, Recipe, Resizable, Rule, Terms, Unsettled};

use super::{answer::Answer, request::Requests, slots::Slots};
use crate::{Algorithm, Descriptor, Error, Layout, Op, Report, Result, SlotArray, Update};

const CAPACITY: usize = 8;

struct Scripted {
    lines: std::vec::IntoIter<Vec<u8>>,
    requests: Requests,
    answer: Answer,
    slots: Slots,
    own_slots: Option<u64>,
}

impl Scripted {
    /// Returns the array's slots.
    fn hear(&mut self, keys: usize, may_size: bool) -> Result<u64> {
        self.requests.finish(true);
        self.answer.begin(self.own_slots.unwrap_or(2 * CAPACITY as u64), keys);
        self.lines.next().unwrap_or_default().chunks(3).chain([&b"\n"[..]]).for_each(|bytes| self.answer.read(bytes));
        let slots = self.answer.end().ok().filter(|_| may_size || self.answer.new_slots.is_none());
        self.own_slots = self.answer.new_slots.or(self.own_slots);
        slots.ok_or(Error::Interrupted)
    }
}

impl ProgramHooks for Scripted {
    fn start(&mut self, prefill: usize) -> Result<()> {
        self.hear(prefill, true)?;
        self.slots.prefill(prefill, &mut self.answer.named).map_err(Error::Fault)
    }

    fn own_slots(&self) -> Option<u64> {
        self.own_slots
    }

    fn follow_capacity(&mut self, _: usize) {}

    fn request(&mut self, update: Update, array: &SlotArray) -> Result<()> {
        let key = self.requests.add(update, array)?;
        if update.op == Op::Delete {
            self.slots.forget(key);
        }
        Ok(())
    }

    fn answer(&mut self, batch: &Unsettled) -> Result<&[Ranked]> {
        let bound = self.hear(batch.array.len(), self.own_slots.is_some())?;
        self.slots.batch(batch, &mut self.answer.named, bound).map_err(Error::Fault)?;
        Ok(&self.answer.named)
    }
}

impl Algorithm for Scripted {
    fn prefill(&mut self, _: usize, array: &SlotArray, layout: &mut Layout) {
        layout.begin(0..array.slots());
        layout.place_all(self.answer.named.iter().map(|named| named.slot));
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let heard = self.requests.add(update, array).and_then(|key| {
            let bound = self.hear(update.op.applied_to(array.len()), self.own_slots.is_some())?;
            self.slots.update(update, key, &mut self.answer.named, bound, array, layout).map_err(Error::Fault)
        });
        heard.unwrap_or_else(|error| layout.fail(error));
        Report::new("update")
    }
}

/// The first line chooses the batches and the updates, and the others are answers. Any that are accepted must leave the
/// keys in order and in bounds.
pub(crate) fn answers(bytes: &[u8]) -> Result<()> {
    let lines: Vec<Vec<u8>> = bytes.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
    let Some((&size, updates)) = lines[0].split_first() else { return Ok(()) };
    let answers = lines[1..].to_vec();
    let terms = super::Terms { takes_predictions: true, ..super::Terms::default() };
    let algorithm = Descriptor::program("fuzzed", "", 0, move |_| Scripted {
        lines: answers.clone().into_iter(),
        requests: Requests::new(terms, CAPACITY),
        answer: Answer::default(),
        slots: Slots::default(),
        own_slots: None,
    });
    let (epsilon, options) = ("1".parse()?, Options::new()?);
    let recipe =
        Recipe { algorithm, params: Default::default(), epsilon, seed: 1, options, rule: Rule::Fixed(CAPACITY) };
    let mut list = Resizable::new(recipe, 2, Terms::keeping(Keep::Moves))?;
    for batch in updates.chunks(usize::from(size % 3) + 1) {
        for &byte in batch {
            let rank = usize::from(byte / 2) % (list.array().len() + 1);
            let update = if byte % 2 == 0 { Update::insert(rank) } else { Update::delete(rank) };
            if size % 3 == 0 { list.apply(update).map(drop) } else { list.defer(update) }?;
        }
        if size % 3 > 0 {
            list.settle()?;
        }
        let array = list.array();
        assert!((0..array.len()).map(|rank| array.slot_of(rank)).chain([array.slots()]).is_sorted_by(|a, b| a < b));
    }
    Ok(())
}
