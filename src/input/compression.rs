//! Compressed inputs, told by their first bytes.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::system::{limits, memory};

/// The name of the compression that these bytes start, if any.
pub(super) fn recognise(head: &[u8]) -> Option<&'static str> {
    match head {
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
        _ => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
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

/// Gzip members, with the zeros after them that tapes and `dd` leave, and that `gzip` itself ignores.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let rest = member.get_mut().fill_buf()?;
            match (rest.iter().take_while(|&&byte| byte == 0).count(), rest.is_empty()) {
                (_, true) => self.0 = None,
                (0, _) => self.0 = self.0.take().map(|ended| GzDecoder::new(ended.into_inner())),
                (zeros, _) => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}
