//! The sizes past which input is refused. docs/limits.md lists them.

/// N.
pub(crate) const KEYS: usize = crate::MAX_KEYS;
/// Updates in one run. Each touches under 2³⁰ keys, so the totals fit 64 bits.
pub(crate) const UPDATES: u64 = 10_000_000_000;
/// Slots in one block.
pub(crate) const BLOCK_SLOTS: u64 = 1 << 62;
/// Runs in one sweep or comparison.
pub(crate) const RUNS: usize = 1_000_000;
/// Bytes in one line or record of a table.
pub(crate) const LINE_BYTES: u64 = 16 << 20;
/// Bytes in a TOML file.
pub(crate) const TOML_BYTES: u64 = 4 << 20;
/// Bytes in an editing trace once unpacked. It is read whole.
pub(crate) const DOCUMENT_BYTES: u64 = 1 << 30;
/// Bytes in any other input once unpacked. It is read as a stream.
pub(crate) const STREAM_BYTES: u64 = 1 << 38;
/// Streams in one step of a workload. An update costs time in proportion to them.
pub(crate) const STREAMS: usize = 4096;
/// The same in all steps together.
pub(crate) const ALL_STREAMS: usize = 16 * STREAMS;
/// Threads in one sweep or comparison.
pub(crate) const JOBS: usize = 1024;
/// Fields of a Parquet file. JSON may have more, which are not read.
pub(crate) const COLUMNS: usize = 4096;
/// Cells in one row of text.
pub(crate) const CELLS: usize = 1 << 16;
/// Levels of a field within fields, in JSON or Parquet.
pub(crate) const NESTING: usize = 16;
/// Bytes that zstd or xz may look back.
pub(crate) const WINDOW_BYTES: u64 = 1 << 31;

pub(crate) fn too_many_runs(runs: impl std::fmt::Display) -> crate::Error {
    crate::message::bad_input!("the grid has {runs} runs, more than the limit of {RUNS}")
}
