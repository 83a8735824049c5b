//! A sequence of updates by rank, checked as it is read and kept in four bytes each.

use std::fmt;

use crate::{
    MAX_ARRIVALS, Op, Result, Update,
    input::fingerprint::Fingerprint,
    message::bad_input,
    system::{limits, memory},
    workload::Sizes,
};

/// Ranks are under 2³⁰, so the top bit is free to mark a delete.
const DELETE: u32 = 1 << 31;

/// An insert that makes the list longer than ever, with room for its vectors to grow.
const BYTES_PER_UPDATE: u64 = 30;

/// Where in its file an update stands.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Row(u64),
    /// Both count from 0, as the JSON's arrays do.
    Patch {
        txn: u32,
        patch: u32,
    },
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Row(row) => write!(formatter, "row {row}"),
            Self::Patch { txn, patch } => write!(formatter, "txns[{txn}].patches[{patch}]"),
        }
    }
}

pub(crate) struct Recording {
    prefill: usize,
    updates: Vec<u32>,
    len: usize,
    arrivals: u64,
    /// Entry i is the first update after which the list has more than prefill + i keys.
    records: Vec<Origin>,
    /// From training rows, a final rank for each key: the prefill in order, and then the inserts.
    pub predictions: Option<Vec<u32>>,
}

impl Recording {
    pub(super) fn new(prefill: u64) -> Result<Self> {
        if prefill > limits::KEYS as u64 {
            return Err(bad_input!("a prefill of {prefill} keys is more than the limit of {}", limits::KEYS));
        }
        Ok(Self {
            prefill: prefill as usize,
            updates: Vec::new(),
            len: prefill as usize,
            arrivals: prefill,
            records: Vec::new(),
            predictions: None,
        })
    }

    /// The keys after the updates so far.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The most keys at once.
    pub(crate) fn peak(&self) -> usize {
        self.prefill + self.records.len()
    }

    pub(super) fn push(&mut self, op: Op, rank: u64, origin: Origin) -> Result<()> {
        self.push_unplaced(op, rank, origin).map_err(|error| error.at(origin))
    }

    /// `count` inserts in a row from `rank` on, or the deletes of that many keys from there.
    pub(super) fn push_run(&mut self, op: Op, rank: u64, count: u64, origin: Origin) -> Result<()> {
        if count > limits::KEYS as u64 {
            return Err(bad_input!("{origin}: a count of {count} is more than the limit of {} keys", limits::KEYS));
        }
        memory::ensure(count * BYTES_PER_UPDATE, "its count").map_err(|error| error.at(origin))?;
        (0..count).try_for_each(|index| self.push(op, rank.saturating_add(index * u64::from(op == Op::Insert)), origin))
    }

    fn push_unplaced(&mut self, op: Op, rank: u64, origin: Origin) -> Result<()> {
        if rank >= self.len as u64 + u64::from(op == Op::Insert) {
            return Err(bad_input!(
                "cannot {} at rank {rank}: it is out of range for a list of {} keys",
                op.name(),
                self.len
            ));
        }
        self.len = op.applied_to(self.len);
        self.arrivals += u64::from(op == Op::Insert);
        if self.len > limits::KEYS || self.arrivals > MAX_ARRIVALS {
            return Err(bad_input!("past the limit of {} keys at once, or {MAX_ARRIVALS} in all", limits::KEYS));
        }
        if self.len > self.peak() {
            memory::grow(&mut self.records, 1)?;
            self.records.push(origin);
        }
        memory::grow(&mut self.updates, 1)?;
        self.updates.push(rank as u32 | if op == Op::Delete { DELETE } else { 0 });
        Ok(())
    }

    pub(crate) fn prefill(&self) -> usize {
        self.prefill
    }

    pub(crate) fn updates(&self) -> u64 {
        self.updates.len() as u64
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Update {
        let packed = self.updates[index];
        Update { op: if packed & DELETE == 0 { Op::Insert } else { Op::Delete }, rank: (packed & !DELETE) as usize }
    }

    pub(super) fn add_to(&self, fingerprint: Fingerprint) -> Fingerprint {
        let bytes = |part: &[u32]| part.iter().flat_map(|packed| packed.to_le_bytes()).collect::<Vec<u8>>();
        self.updates
            .chunks(4096)
            .chain(self.predictions.iter().flat_map(|ranks| ranks.chunks(4096)))
            .map(bytes)
            .fold(fingerprint.with(self.prefill.to_string()), Fingerprint::with)
    }

    pub(super) fn sizes(&self, capacity: Option<usize>, updates: Option<u64>) -> Result<Sizes> {
        let prefill = self.prefill;
        let updates = updates.unwrap_or(self.updates());
        if updates > self.updates() {
            return Err(bad_input!("it has {} updates, fewer than the {updates} asked for", self.updates()));
        }
        let lengths = (0..updates as usize).scan(prefill, |len, index| {
            *len = self.get(index).op.applied_to(*len);
            Some(*len)
        });
        let peak = if updates == self.updates() { self.peak() } else { lengths.fold(prefill, usize::max) };
        let capacity = capacity.unwrap_or(peak.max(1));
        if capacity < peak {
            let place = capacity
                .checked_sub(prefill)
                .map_or("at the start".to_owned(), |record| self.records[record].to_string());
            return Err(bad_input!("{place}: the list has more than n = {capacity} keys; it needs --n {peak} or more"));
        }
        Ok(Sizes { capacity, prefill, updates })
    }
}
