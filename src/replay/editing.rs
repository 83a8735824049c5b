//! Editing traces, in the format of github.com/josephg/editing-traces. A character is a key.

use std::borrow::Cow;

use oll_core::internal::RankList;
use serde::Deserialize;

use super::{Recording, recording::Origin};
use crate::{
    Error, Op, Result, SlotArray,
    input::{Account, Source},
    message::bad_input,
    system::{limits, memory},
};

/// The memory per byte of a text that is all content: as a string, as characters by key, and in the plain list.
const GROWTH: u64 = 16;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document<'a> {
    #[serde(default)]
    start_content: String,
    end_content: Option<String>,
    /// `concurrent` for a trace whose positions refer to several versions of the text.
    kind: Option<String>,
    #[serde(borrow)]
    txns: Vec<Transaction<'a>>,
}

#[derive(Deserialize)]
struct Transaction<'a> {
    /// Left as text, so that a mistake in one can be given its number.
    #[serde(borrow)]
    patches: Vec<&'a serde_json::value::RawValue>,
}

/// The position, the characters deleted, the text inserted, and in some traces a time.
#[derive(Deserialize)]
#[serde(expecting = "[position, deleted, inserted]")]
struct Patch<'a>(u64, u64, #[serde(borrow)] Cow<'a, str>, #[serde(default)] serde::de::IgnoredAny);

/// What the keys of an editing trace stand for.
pub(crate) struct Text {
    /// By key number.
    characters: Vec<char>,
    end: String,
}

impl Text {
    /// Checks that the array's slots, from left to right, spell the final text.
    pub(crate) fn verify(&self, array: &SlotArray) -> Result<()> {
        let mut spelled = String::new();
        array.visit(0..array.len(), |placed| spelled.push(self.characters[placed.key as usize]));
        first_difference(&spelled, &self.end)
            .map_or(Ok(()), |at| Err(Error::Fault(format!("the array differs from endContent at character {at}"))))
    }
}

fn first_difference(a: &str, b: &str) -> Option<usize> {
    (a != b).then(|| a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count())
}

/// Whether a text starts like an editing trace.
pub(super) fn recognises(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head);
    let has_field = |name: &str| head.split(name).skip(1).any(|rest| rest.trim_start().starts_with(':'));
    head.trim_start().starts_with('{') && ["\"txns\"", "\"startContent\"", "\"endContent\""].into_iter().any(has_field)
}

pub(super) fn read(source: Source, account: &mut Account) -> Result<(Recording, Option<Text>)> {
    account.format = "editing trace";
    let json = source.into_text(limits::DOCUMENT_BYTES)?;
    memory::ensure(GROWTH * json.len() as u64, "reading it")?;
    let document: Document =
        serde_json::from_str(&json).map_err(|fault| bad_input!("it is not a valid editing trace: {fault}"))?;
    if document.kind.as_deref() == Some("concurrent") {
        return Err(bad_input!("it is a concurrent editing trace; only sequential ones can be replayed"));
    }

    let mut characters: Vec<char> = document.start_content.chars().collect();
    let mut recording = Recording::new(characters.len() as u64)?;
    // A plain list tells a wrong file from a wrong algorithm, and does so before any run.
    let mut plain: RankList<char> = characters.iter().copied().collect();
    let mut last = None;
    for (transaction, txn) in document.txns.iter().zip(0..) {
        for (raw, patch) in transaction.patches.iter().zip(0..) {
            let origin = *last.insert(Origin::Patch { txn, patch });
            account.rows += 1;
            let Patch(position, deleted, inserted, _) = serde_json::from_str(raw.get())
                .map_err(|_| bad_input!("{origin}: a patch must be [position, deleted, \"inserted\"]"))?;
            if position.saturating_add(deleted) > plain.len() as u64 {
                let patch = format!("the patch at {position}, which deletes {deleted}");
                return Err(bad_input!("{origin}: {patch}, goes past the end of a text of {} characters", plain.len()));
            }
            for _ in 0..deleted {
                recording.push(Op::Delete, position, origin)?;
                plain.remove(position as usize);
            }
            for (character, rank) in inserted.chars().zip(position..) {
                recording.push(Op::Insert, rank, origin)?;
                plain.insert(rank as usize, character);
                characters.push(character);
            }
        }
    }

    let mut result = String::new();
    plain.visit(0..plain.len(), |part| result.extend(part));
    if let Some(at) = document.end_content.as_ref().and_then(|end| first_difference(&result, end)) {
        let when = last.map_or("with no patch".to_owned(), |origin| format!("after the last patch, {origin}"));
        return Err(bad_input!("{when}, the text differs from endContent at character {at}"));
    }
    Ok((recording, document.end_content.map(|end| Text { characters, end })))
}
