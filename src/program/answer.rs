//! A program's answer, read as it arrives, so that its text is never kept.

use oll_core::internal::{MOST_OWN_SLOTS, Ranked};

use crate::input::quoted;

/// No number is longer, however many zeros it starts with.
const LONGEST_WORD: usize = 4096;

#[derive(Default)]
pub(super) struct Answer {
    /// If it begins with `slots=S`.
    pub new_slots: Option<u64>,
    /// In the order given. Their ranks are still to be found.
    pub named: Vec<Ranked>,
    slots: u64,
    /// In the list after it.
    keys: usize,
    /// The start of a word that the next bytes go on with.
    word: Vec<u8>,
    /// One whose slot is the next word.
    key: Option<u64>,
    /// The first. It is told only once the line has ended, since a line that does not end is the greater fault.
    fault: Option<String>,
}

impl Answer {
    /// Forgets the last. The array has so many slots unless it says otherwise, and then so many keys.
    pub(super) fn begin(&mut self, slots: u64, keys: usize) {
        let mut named = std::mem::take(&mut self.named);
        named.clear();
        *self = Self { named, slots, keys, ..Self::default() };
    }

    pub(super) fn read(&mut self, mut bytes: &[u8]) {
        while let Some(end) = bytes.iter().position(u8::is_ascii_whitespace) {
            if self.word.is_empty() {
                self.hear(&bytes[..end]);
            } else {
                self.keep(&bytes[..end]);
                let joined = std::mem::take(&mut self.word);
                self.hear(&joined);
            }
            bytes = &bytes[end + 1..];
        }
        self.keep(bytes);
    }

    /// A part of a word that the pipe has cut.
    fn keep(&mut self, part: &[u8]) {
        self.word.extend_from_slice(&part[..part.len().min(LONGEST_WORD - self.word.len())]);
    }

    #[inline(always)]
    fn hear(&mut self, word: &[u8]) {
        if word.is_empty() || self.fault.is_some() {
            return;
        }
        let taken = match number(word) {
            Some(number) => self.take_number(number),
            None => self.take_size(word),
        };
        if let Err(fault) = taken {
            self.fault = Some(fault);
        }
    }

    /// For any word that is not a number.
    fn take_size(&mut self, word: &[u8]) -> Result<(), String> {
        let shown = || quoted(&String::from_utf8_lossy(word));
        let Some(count) = word.strip_prefix(b"slots=") else {
            return Err(format!("its answer must be pairs of KEY SLOT, but has {}", shown()));
        };
        if self.new_slots.is_some() || self.key.is_some() || !self.named.is_empty() {
            return Err(format!("its answer has {}, which may only be the first word", shown()));
        }
        self.new_slots = number(count).filter(|&slots| slots <= MOST_OWN_SLOTS);
        self.slots = self
            .new_slots
            .ok_or_else(|| format!("its answer has {}, but the slots are a whole number of at most 2^53", shown()))?;
        if self.slots < self.keys as u64 {
            return Err(format!("its answer has {}, which is too small for its {} keys", shown(), self.keys));
        }
        Ok(())
    }

    #[inline(always)]
    fn take_number(&mut self, number: u64) -> Result<(), String> {
        let Some(key) = self.key.take() else {
            self.key = Some(number);
            return Ok(());
        };
        if number >= self.slots {
            return Err(format!("it puts key {key} in slot {number}, which is out of bounds for {} slots", self.slots));
        }
        // One more than the list has is enough to show that some key is wrong.
        if self.named.len() <= self.keys {
            self.named.push(Ranked { slot: number, key: key.try_into().map_err(|_| stranger(key))?, rank: 0 });
        }
        Ok(())
    }

    /// Its line has ended. Returns the slots that the array now has.
    pub(super) fn end(&mut self) -> Result<u64, String> {
        let lone = self.key.map(|key| format!("its answer must be pairs of KEY SLOT, but has no slot for key {key}"));
        self.fault.take().or(lone).map_or(Ok(self.slots), Err)
    }
}

pub(super) fn stranger(key: u64) -> String {
    format!("it places key {key}, which is not in the list")
}

/// As `str::parse` reads it, but without the check for UTF-8, which would take longer than the digits do.
#[inline(always)]
fn number(word: &[u8]) -> Option<u64> {
    let digits = Some(word.strip_prefix(b"+").unwrap_or(word)).filter(|digits| !digits.is_empty())?;
    digits
        .iter()
        .try_fold(0u64, |value, &digit| value.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_what_the_standard_library_takes_for_one() {
        for word in ["0", "007", "+3", "+", "", "-0", "1e3", "1.0", "٣", "18446744073709551615", "18446744073709551616"]
        {
            assert_eq!(number(word.as_bytes()), word.parse().ok(), "{word}");
        }
    }

    #[test]
    fn it_reads_the_same_wherever_the_pipe_cuts_it() {
        let line = b"slots=320  7 12\t100 +319 \r\n";
        for size in 1..=line.len() {
            let mut answer = Answer::default();
            answer.begin(8, 2);
            line.chunks(size).for_each(|bytes| answer.read(bytes));
            assert_eq!((answer.end(), answer.new_slots), (Ok(320), Some(320)));
            assert!(answer.named.iter().map(|named| (named.key, named.slot)).eq([(7, 12), (100, 319)]));
        }
    }
}
