//! Short, stable digests of content.

use sha2::{Digest, Sha256};

/// SHA-256 over a sequence of parts, cut to 64 bits.
#[derive(Default)]
pub(crate) struct Fingerprint(Sha256);

impl Fingerprint {
    pub(crate) fn with(mut self, part: impl AsRef<[u8]>) -> Self {
        self.0.update((part.as_ref().len() as u64).to_le_bytes());
        self.0.update(part);
        self
    }

    /// With a file's content, however long.
    pub(crate) fn with_file(self, path: &std::path::Path) -> std::io::Result<Self> {
        let mut content = Sha256::new();
        std::io::copy(&mut std::fs::File::open(path)?, &mut content)?;
        Ok(self.with(content.finalize()))
    }

    /// Sixteen hexadecimal digits.
    pub(crate) fn finish(self) -> String {
        self.0.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
