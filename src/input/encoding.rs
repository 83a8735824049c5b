//! Telling text from other bytes, and UTF-16 from the rest.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Text has at most one control character in so many bytes. Random bytes have one in ten.
const BYTES_PER_CONTROL: usize = 100;
/// Valid UTF-8 is seldom chance, so it may have more.
const BYTES_PER_CONTROL_IN_UTF8: usize = 20;
/// UTF-16 with no mark must have an ASCII letter in every so many, as delimiters and digits ensure.
const LETTERS_PER_ASCII: usize = 4;

/// What no text has many of. Escape and Ctrl-Z turn up in logs and in old files.
fn is_control(code: u32) -> bool {
    code < 32 && !matches!(code, 9..=13 | 26 | 27)
}

/// The encoding of the text that these bytes start. UTF-8 stands for any that keeps ASCII as it is.
pub(super) fn of(head: &[u8]) -> Option<&'static Encoding> {
    let is_utf16 = |encoding: &'static Encoding, is_marked: bool| {
        // The last character may be cut in half.
        let text = encoding.decode_without_bom_handling(head).0;
        let is_clean = text
            .chars()
            .rev()
            .skip(1)
            .all(|letter| letter != char::REPLACEMENT_CHARACTER && !is_control(letter.into()));
        if is_marked {
            !text.contains('\0')
        } else {
            is_clean && LETTERS_PER_ASCII * text.bytes().filter(u8::is_ascii).count() > text.chars().count()
        }
    };
    let utf16 = match head {
        [0xff, 0xfe, ..] => Some((UTF_16LE, true)),
        [0xfe, 0xff, ..] => Some((UTF_16BE, true)),
        [1..128, 0, _, ..] => Some((UTF_16LE, false)),
        [0, 1..128, _, ..] => Some((UTF_16BE, false)),
        _ => None,
    };
    if let Some((encoding, is_marked)) = utf16 {
        return is_utf16(encoding, is_marked).then_some(encoding);
    }
    let is_utf8 = std::str::from_utf8(head).err().is_none_or(|fault| fault.error_len().is_none());
    let controls = head.iter().filter(|&&byte| is_control(byte.into())).count();
    // A stray zero byte does not make text binary. It is refused later, with its row.
    let is_text = if head.contains(&0) {
        is_utf8 && BYTES_PER_CONTROL_IN_UTF8 * controls <= head.len()
    } else {
        is_utf8 || BYTES_PER_CONTROL * controls <= head.len()
    };
    is_text.then_some(UTF_8)
}
