//! Compressed inputs, told by their first bytes.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use crate::system::{limits, memory};

/// So many bytes of anything else do not pass as gzip.
const TELLING_BYTES: usize = 1 << 16;

fn unpacks_as_gzip(head: &[u8]) -> bool {
    io::copy(&mut GzDecoder::new(head), &mut io::sink())
        .err()
        .is_none_or(|fault| fault.kind() == io::ErrorKind::UnexpectedEof)
}

/// The name of the compression that these bytes start, if any.
pub(super) fn recognise(head: &[u8]) -> Option<&'static str> {
    match head {
        // These bytes are also the count of an SOSD file with 559,903 keys.
        [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, ..] if head.len() >= TELLING_BYTES && !unpacks_as_gzip(head) => None,
        [0x1f, 0x8b, 8, ..] => Some("gzip"),
        // The second is a skippable frame, with which pzstd starts.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..0x60, 0x2a, 0x4d, 0x18, ..] => Some("zstd"),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some("xz"),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some("bzip2"),
        _ => None,
    }
}

/// The content of all members or frames in turn. `name` is one that [`recognise`] gives.
pub(super) fn unpack(name: &'static str, packed: Box<dyn Read>) -> io::Result<impl Read> {
    let packed = BufReader::with_capacity(1 << 16, packed);
    let window = || limits::WINDOW_BYTES.min(memory::available());
    let decoder: Box<dyn Read> = match name {
        "gzip" => Box::new(Members(Some(GzDecoder::new(packed)))),
        "zstd" => {
            let mut decoder = zstd::Decoder::with_buffer(packed)?;
            decoder.window_log_max(window().max(1 << 20).ilog2())?;
            Box::new(decoder)
        }
        "xz" => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, (window() >> 10) as u32)),
        _ => Box::new(Members(Some(BzDecoder::new(packed)))),
    };
    Ok(Unpacked { name, decoder })
}

/// Says that a fault is the compression's.
struct Unpacked {
    name: &'static str,
    decoder: Box<dyn Read>,
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|cause| match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ if cause.kind() == io::ErrorKind::OutOfMemory || cause.to_string().contains("memory") => {
                io::Error::other(format!(
                    "its {} window is past the limit, or the memory available ({cause})",
                    self.name
                ))
            }
            _ => io::Error::other(format!("the {} data is truncated or damaged ({cause})", self.name)),
        })
    }
}

type Packed = BufReader<Box<dyn Read>>;

/// A decoder that stops at the end of one member.
trait Member: Read {
    fn rest(&mut self) -> &mut Packed;
    fn next(self) -> Self;
}

impl Member for GzDecoder<Packed> {
    fn rest(&mut self) -> &mut Packed {
        self.get_mut()
    }

    fn next(self) -> Self {
        Self::new(self.into_inner())
    }
}

impl Member for BzDecoder<Packed> {
    fn rest(&mut self) -> &mut Packed {
        self.get_mut()
    }

    fn next(self) -> Self {
        Self::new(self.into_inner())
    }
}

/// Members, with the zeros after them that tapes and `dd` leave, and that `gzip` and `bzip2` ignore.
struct Members<M>(Option<M>);

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let rest = member.rest().fill_buf()?;
            match (rest.iter().take_while(|&&byte| byte == 0).count(), rest.is_empty()) {
                (_, true) => self.0 = None,
                (0, _) => self.0 = self.0.take().map(M::next),
                (zeros, _) => member.rest().consume(zeros),
            }
        }
        Ok(0)
    }
}
