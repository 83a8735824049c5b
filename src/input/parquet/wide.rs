//! Integers of 128 bits. Parquet has no type for them, so polars writes 16 plain bytes, the lowest first.

use parquet::{basic::Type as Physical, file::metadata::ParquetMetaData};

#[derive(Clone, Copy)]
pub(super) enum Wide {
    Signed,
    Unsigned,
}

impl Wide {
    /// polars writes no other bytes of a fixed length without a type.
    pub(super) fn of(file: &ParquetMetaData, index: usize) -> Option<Self> {
        let leaf = file.file_metadata().schema_descr().columns().get(index)?;
        let is_plain = leaf.physical_type() == Physical::FIXED_LEN_BYTE_ARRAY && leaf.logical_type_ref().is_none();
        let is_wide = is_plain && leaf.type_length() == 16 && leaf.type_precision() <= 0;
        // Its least and greatest have the highest byte first. Only without a sign can the top bit make a number greater.
        let has_top_bit = |bytes: Option<&[u8]>| Some(*bytes?.first()? >= 0x80);
        let mut extremes = file.row_groups().iter().filter_map(|group| group.columns().get(index)?.statistics());
        let is_unsigned = extremes.any(|own| {
            has_top_bit(own.min_bytes_opt()) == Some(false) && has_top_bit(own.max_bytes_opt()) == Some(true)
        });
        (is_wide && file.file_metadata().created_by()?.starts_with("Polars")).then_some(if is_unsigned {
            Self::Unsigned
        } else {
            Self::Signed
        })
    }

    pub(super) fn show(self, bytes: &[u8]) -> Option<String> {
        let bytes = bytes.try_into().ok()?;
        Some(match self {
            Self::Signed => i128::from_le_bytes(bytes).to_string(),
            Self::Unsigned => u128::from_le_bytes(bytes).to_string(),
        })
    }
}
