//! Short, stable digests of content.

use std::{
    fs::File,
    io::{BufRead, BufReader},
};

use sha2::{Digest as _, Sha256};

pub(crate) type Digest = [u8; 32];

/// Of a file's content, however long.
pub(crate) fn of_file(path: &std::path::Path) -> std::io::Result<Digest> {
    let mut file = BufReader::new(File::open(path)?);
    let mut content = Sha256::new();
    while let part @ [_, ..] = file.fill_buf()? {
        content.update(part);
        let length = part.len();
        file.consume(length);
    }
    Ok(content.finalize().into())
}

/// Sixteen hexadecimal digits.
pub(crate) fn short(digest: &Digest) -> String {
    digest[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// SHA-256 over a sequence of parts, cut to 64 bits.
#[derive(Default)]
pub(crate) struct Fingerprint(Sha256);

impl Fingerprint {
    pub(crate) fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.0.update((part.as_ref().len() as u64).to_le_bytes());
        self.0.update(part);
        self
    }

    pub(crate) fn finish(self) -> String {
        short(&self.0.finalize().into())
    }
}
