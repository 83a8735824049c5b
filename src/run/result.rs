//! What the declaration of a result says. The results themselves are in `summary.rs`.

use std::collections::BTreeMap;

use serde_json::Value;

/// One field of a run's summary, whose type is `S`.
pub(crate) struct Field<S> {
    /// In JSON, and as a column.
    pub name: &'static str,
    pub shape: Shape,
    /// Whether a run that succeeded may lack it.
    pub is_optional: bool,
    /// Its place in `runs.csv`, from 1.
    pub column: Option<usize>,
    /// Its place in `summary.csv`, and what a cell there makes of the seeds.
    pub over_seeds: Option<(usize, Combine)>,
    /// If one can rank by it.
    pub ranking: Option<Ranking<S>>,
    pub(super) get: fn(&S) -> Value,
}

/// What a field holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Text,
    Switch,
    Whole,
    Real,
    /// Objects, which a CSV has as JSON in one cell.
    WholesByName,
    RealsByName,
}

/// How the runs of one cell give one value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Combine {
    /// All have the same.
    Shared,
    Mean,
    Least,
    Most,
}

/// How a result is asked for and shown.
pub(crate) struct Ranking<S> {
    /// The values of `--measure`, the usual one first.
    pub flags: &'static [&'static str],
    pub help: &'static str,
    /// On an axis, and within a sentence.
    pub words: &'static str,
    /// At the head of a column.
    pub heading: &'static str,
    /// If it is taken over single updates: its words and its heading where those are batches.
    pub of_batches: Option<(&'static str, &'static str)>,
    /// Its place among the columns of a ranking by another measure, and how it is written there.
    pub beside: Option<(u8, Digits)>,
    /// Whether other figures cannot be judged without it. Every table then shows it, but only where the rows differ in it.
    pub is_context: bool,
    /// The setting without which no run has it.
    pub needs: Option<&'static str>,
    /// Whether it has a meaning for a run. One that lacks it all the same was stored before it was measured.
    pub applies_to: fn(&S) -> bool,
    /// Why it has none for the others.
    pub scope: &'static str,
    /// Its line in the table of `oll simulate`, after its words. `None` if it has no line of its own.
    pub line: Option<fn(&S) -> Option<String>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Digits {
    Whole,
    TwoPlaces,
}

impl<S> Field<S> {
    pub(super) const BASE: Self = Self {
        name: "",
        shape: Shape::Text,
        is_optional: false,
        column: None,
        over_seeds: None,
        ranking: None,
        get: |_| Value::Null,
    };

    /// Null if the run lacks it.
    pub(crate) fn of(&self, run: &S) -> Value {
        (self.get)(run)
    }
}

impl<S> Ranking<S> {
    pub(super) const BASE: Self = Self {
        flags: &[],
        help: "",
        words: "",
        heading: "",
        of_batches: None,
        beside: None,
        is_context: false,
        needs: None,
        applies_to: |_| true,
        scope: "",
        line: None,
    };
}

/// A type that a result can have.
pub(super) trait Stored {
    const SHAPE: Shape;
    const IS_OPTIONAL: bool = false;
}

impl<T: Stored> Stored for Option<T> {
    const SHAPE: Shape = T::SHAPE;
    const IS_OPTIONAL: bool = true;
}

impl Stored for String {
    const SHAPE: Shape = Shape::Text;
}

impl Stored for bool {
    const SHAPE: Shape = Shape::Switch;
}

impl Stored for u32 {
    const SHAPE: Shape = Shape::Whole;
}

impl Stored for u64 {
    const SHAPE: Shape = Shape::Whole;
}

impl Stored for f64 {
    const SHAPE: Shape = Shape::Real;
}

impl<K> Stored for BTreeMap<K, u64> {
    const SHAPE: Shape = Shape::WholesByName;
}

impl<K> Stored for BTreeMap<K, f64> {
    const SHAPE: Shape = Shape::RealsByName;
}

/// Declares `Summary`, with a field for each result, and the table `RESULTS`, which files, tables and plots go by.
macro_rules! results {
    ($($(#[$attribute:meta])* $name:ident: $type:ty, { $($part:ident: $value:expr),* $(,)? })*) => {
        /// The result of one run. As JSON it is the `<name>.summary.json` of `oll simulate`.
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub struct Summary {
            $($(#[$attribute])* pub $name: $type,)*
        }

        #[allow(clippy::needless_update, reason = "only some declarations have every part")]
        pub(crate) static RESULTS: &[Field<Summary>] = &[$(Field {
            name: stringify!($name),
            shape: <$type as Stored>::SHAPE,
            is_optional: <$type as Stored>::IS_OPTIONAL,
            $($part: Some($value),)*
            get: |run| serde_json::to_value(&run.$name).expect("its keys are strings and numbers"),
            ..Field::BASE
        },)*];
    };
}
pub(super) use results;
