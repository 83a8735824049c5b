//! The growth that claims allow, as functions of x. For a cost, x is log₂n.

/// A function of x that a measure is divided by.
pub(super) type Bound = fn(f64) -> f64;

pub(super) const INVERSE: Bound = |x| 1.0 / x;
pub(super) const CONSTANT: Bound = |_| 1.0;
pub(super) const LOGARITHM: Bound = |x| libm::log2(x).max(1.0);
pub(super) const LINEAR: Bound = |x| x;
/// log n · log log n.
pub(super) const LOG_LOG_LOG: Bound = |x| x * LOGARITHM(x);
pub(super) const THREE_HALVES: Bound = |x| x * x.sqrt();
pub(super) const SQUARE: Bound = |x| x * x;
