//! `--engine`.

use oll_core::internal::Options;

use crate::Result;

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum EngineName {
    /// Flat arrays and vector instructions
    #[default]
    Fast,
    /// An explicit tree that reads like the paper
    Reference,
}

impl EngineName {
    pub(crate) fn options(self) -> Result<Options> {
        let mut options = Options::new()?;
        options.is_reference = matches!(self, Self::Reference);
        Ok(options)
    }
}
