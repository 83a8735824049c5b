//! How a table is laid out in its text.

pub(super) use super::Delimiter;
use crate::input::{account::Declared, rows::Usual};

/// What the reader of a table knows beforehand.
#[derive(Clone, Default)]
pub(crate) struct Hints<'a> {
    /// Names of which the header, if there is one, has at least one.
    pub names: &'a [&'a str],
    /// A column was asked for by this number, from 1.
    pub column: Option<usize>,
    pub delimiter: Option<Delimiter>,
    pub header: Option<bool>,
    /// The lines to leave out before anything is looked at.
    pub skip: Option<u64>,
    /// The keys are asked for as text.
    pub wants_text: bool,
}

/// How a line is cut into cells.
#[derive(Clone)]
pub(super) enum Cut {
    /// As in CSV, a cell may be quoted.
    Quoted(Delimiter),
    /// A quote is a character like any other.
    Literal(Delimiter),
    /// Between bars, and also after and before one if `framed`.
    Bars { framed: bool },
    /// The columns after the first start at these places on the screen.
    Aligned(Vec<usize>),
}

impl Cut {
    pub(super) fn delimiter(&self) -> Delimiter {
        match *self {
            Self::Quoted(delimiter) | Self::Literal(delimiter) => delimiter,
            Self::Bars { .. } => Delimiter::Bar,
            Self::Aligned(_) => Delimiter::Space,
        }
    }
}

/// Which lines a table has besides its rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Plain,
    /// Its rows differ in length, as in a log.
    Ragged,
    /// Rules, and text below it.
    Ruled,
    /// As R and pandas print: the header has no cell for any names of rows, and dots stand for rows left out.
    Frame,
    /// YCSB's report, around the lines that start with an operation.
    Ycsb,
}

pub(super) struct Dialect {
    pub format: &'static str,
    pub cut: Cut,
    pub style: Style,
    /// The lines above the table.
    pub lines_above: usize,
    pub has_header: bool,
    pub is_header_in_doubt: bool,
    pub usual: Usual,
    pub declared: Option<Declared>,
    /// What had to be assumed.
    pub warnings: Vec<String>,
}

impl Dialect {
    pub(super) fn new(format: &'static str, cut: Cut, style: Style, lines_above: usize, has_header: bool) -> Self {
        Self {
            format,
            cut,
            style,
            lines_above,
            has_header,
            is_header_in_doubt: false,
            usual: Usual::default(),
            declared: None,
            warnings: Vec::new(),
        }
    }
}
