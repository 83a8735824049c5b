//! An input as a stream of bytes: unpacked, and if it is text, turned from UTF-16 into UTF-8.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Cursor, Read, Seek},
    path::Path,
};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Account, compression, encoding};
use crate::{
    Error, Result,
    message::bad_input,
    system::{inputs, limits, memory},
};

/// How much of an input is looked at to tell its kind.
const HEAD_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Text,
    Parquet,
    Binary,
}

pub(crate) struct Source {
    pub form: Form,
    /// The start of the content, with no byte-order mark. Reading starts at the same place.
    pub head: Vec<u8>,
    /// What is known of it so far.
    pub account: Account,
    reader: Box<dyn Read>,
    /// The file itself, if its bytes are the content and it can be read in any order.
    file: Option<File>,
}

/// An input that can be opened more than once, even if it is a pipe. Only the latest opening may be read.
pub(crate) struct Rereadable<'a> {
    path: &'a Path,
    file: File,
}

impl<'a> Rereadable<'a> {
    pub(crate) fn of(path: &'a Path) -> Result<Self> {
        inputs::note(path);
        if path == Path::new("-") {
            return Ok(Self { path, file: temporary_copy(io::stdin())? });
        }
        let file = File::open(path).map_err(unreadable)?;
        Ok(Self { path, file: if path.is_file() { file } else { temporary_copy(file)? } })
    }

    /// As [`Source::open_raw`].
    pub(crate) fn open_raw(&self) -> Result<Source> {
        let mut file = self.file.try_clone().map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
        Source::of_file(file, self.path)
    }
}

fn temporary_copy(stream: impl Read) -> Result<File> {
    let failed = |cause| bad_input!("cannot copy it to a temporary file: {cause}");
    let mut copy = tempfile::tempfile().map_err(failed)?;
    let copied = io::copy(&mut stream.take(limits::DOCUMENT_BYTES + 1), &mut copy).map_err(failed)?;
    if copied > limits::DOCUMENT_BYTES { Err(too_large(limits::DOCUMENT_BYTES)) } else { Ok(copy) }
}

impl Source {
    /// Opens a file, or standard input for `-`. Errors do not name it; the caller does, once.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::open_raw(path)?.decoded()
    }

    /// Unpacks it, but takes the content for no format.
    pub(crate) fn open_raw(path: &Path) -> Result<Self> {
        inputs::note(path);
        if path == Path::new("-") {
            return Self::raw(io::stdin(), "standard input");
        }
        Self::of_file(File::open(path).map_err(unreadable)?, path)
    }

    fn of_file(file: File, path: &Path) -> Result<Self> {
        let source = Self::raw(file.try_clone().map_err(unreadable)?, &path.display().to_string())?;
        let is_plain = source.account.compression.is_none() && file.metadata().is_ok_and(|file| file.is_file());
        Ok(Self { file: is_plain.then_some(file), ..source })
    }

    pub(crate) fn raw(reader: impl Read + 'static, name: &str) -> Result<Self> {
        let (mut head, mut reader) = peek(reader)?;
        let compression = compression::recognise(&head);
        if let Some(compression) = compression {
            (head, reader) = peek(compression::unpack(compression, reader).map_err(unreadable)?)?;
        }
        if let Some(refusal) = foreign(&head) {
            return Err(bad_input!("it is {refusal}"));
        }
        let account = Account { file: name.to_owned(), compression, ..Account::default() };
        Ok(Self { form: Form::Binary, head, account, reader, file: None })
    }

    /// Tells its form.
    pub(crate) fn decoded(self) -> Result<Self> {
        let Some(encoding) = encoding::of(&self.head).filter(|_| !self.head.starts_with(b"PAR1\x15")) else {
            if let [0xff, 0xfe, 0, 0, 1..128, 0, 0, 0, ..] | [0, 0, 0xfe, 0xff, 0, 0, 0, 1..128, ..] = self.head[..] {
                return Err(bad_input!("it is in UTF-32; save it as UTF-8"));
            }
            return Ok(Self {
                form: if self.head.starts_with(b"PAR1") { Form::Parquet } else { Form::Binary },
                ..self
            });
        };
        self.decoded_from(encoding)
    }

    /// Takes it as text.
    pub(crate) fn decoded_from(mut self, encoding: &'static Encoding) -> Result<Self> {
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding((encoding != UTF_8).then_some(encoding)).utf8_passthru(true).strip_bom(true);
        let (head, reader) = peek(decoder.build(self.reader))?;
        self.account.encoding = Some(encoding.name());
        Ok(Self { form: Form::Text, head, reader, ..self })
    }

    pub(crate) fn expect_text(&self) -> Result<()> {
        if self.form == Form::Text { Ok(()) } else { Err(bad_input!("it is not text")) }
    }

    pub(crate) fn into_reader(self) -> Box<dyn BufRead> {
        Box::new(BufReader::with_capacity(1 << 16, self.reader))
    }

    /// For a format that is not read from front to back. A stream is copied to a temporary file.
    pub(super) fn into_file(self) -> Result<File> {
        self.file.map_or_else(|| temporary_copy(self.reader), Ok)
    }

    /// The whole text. What is not UTF-8 is read as Windows-1252.
    pub(crate) fn into_text(self, max_bytes: u64) -> Result<String> {
        self.expect_text()?;
        String::from_utf8(self.into_bytes(max_bytes)?).or_else(|other| {
            memory::ensure(3 * other.as_bytes().len() as u64, "reading it")?;
            Ok(WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into_owned())
        })
    }

    pub(crate) fn into_bytes(self, max_bytes: u64) -> Result<Vec<u8>> {
        let bytes = self.into_first_bytes(max_bytes + 1)?;
        if bytes.len() as u64 > max_bytes { Err(too_large(max_bytes)) } else { Ok(bytes) }
    }

    pub(crate) fn into_first_bytes(mut self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let room = (bytes.len() as u64).max(HEAD_BYTES).min(count - bytes.len() as u64);
            memory::ensure(bytes.len() as u64 + room, "reading it")?;
            bytes.reserve_exact(room as usize);
            if (self.reader.by_ref().take(room).read_to_end(&mut bytes).map_err(unreadable)? as u64) < room || room == 0
            {
                return Ok(bytes);
            }
        }
    }
}

/// What a file is, and the way out, if it has a format that is not read.
fn foreign(head: &[u8]) -> Option<&'static str> {
    match head {
        // An SOSD file's count.
        [b'P', b'K', 3, 4, 0, 0, 0, 0, ..] => None,
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Some("a spreadsheet or a zip archive; save the data as CSV")
        }
        _ if head.starts_with(b"\x93NUMPY") => {
            Some("a NumPy file; write the array with tofile(), and pass --binary with its type")
        }
        _ if head.starts_with(b"ARROW1\0") => Some("an Arrow file; save the data as Parquet or CSV"),
        _ if head.starts_with(b"SQLite format 3\0") => {
            Some("an SQLite database; save a query with sqlite3 -csv -header")
        }
        _ if head.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ") && head.contains(&0) => {
            Some("a tar archive; take the file out of it first")
        }
        _ => compression::recognise(head).map(|_| "compressed twice; unpack it once"),
    }
}

fn too_large(max_bytes: u64) -> Error {
    bad_input!("it is larger than the limit of {} for such a file, unpacked", memory::Bytes(max_bytes))
}

pub(super) fn unreadable(cause: io::Error) -> Error {
    bad_input!("cannot read it: {cause}")
}

/// The start of a stream, and the whole stream again.
fn peek(mut reader: impl Read + 'static) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    reader.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}
