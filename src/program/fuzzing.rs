//! A program's answers with no process behind them, for the target under fuzz/.

use oll_core::internal::{Keep, Options, Recipe, Resizable, Rule, Terms};

use super::session::{Peer, Session};
use crate::{Descriptor, Error, Result, Update};

const CAPACITY: usize = 8;
/// A line comes in pieces of so many bytes, as a pipe may cut it anywhere.
const PIECE: usize = 3;

/// Answers each request with its next line.
struct Script(std::vec::IntoIter<Vec<u8>>);

impl Peer for Script {
    fn start(&mut self) -> Result<()> {
        Ok(())
    }

    fn exchange(&mut self, _: &[u8], _: u64, take: &mut dyn FnMut(&[u8])) -> Result<(), String> {
        self.0.next().unwrap_or_default().chunks(PIECE).chain([&b"\n"[..]]).for_each(take);
        Ok(())
    }

    fn fail(&mut self, cause: String) -> Error {
        Error::Fault(cause)
    }
}

/// The first line chooses the batches and the updates, and the others are answers. Any that are accepted must leave the
/// keys in order and in bounds.
pub(crate) fn answers(bytes: &[u8]) -> Result<()> {
    let lines: Vec<Vec<u8>> = bytes.split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
    let Some((&size, updates)) = lines[0].split_first() else { return Ok(()) };
    let answers = lines[1..].to_vec();
    let terms = super::Terms { takes_predictions: true, takes_batches: true, ..super::Terms::default() };
    let algorithm = Descriptor::program("fuzzed", "", 0, move |setup| {
        Session::new(Script(answers.clone().into_iter()), terms, setup)
    });
    let (epsilon, mut options) = ("1".parse()?, Options::new()?);
    options.has_batches = size % 3 > 0;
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
