//! Figures, as SVG and PNG.

mod axis;
mod cells;
mod costs;
mod density;
mod draw;
mod figure;
mod law;
mod trace;

pub(crate) use cells::{Cell, read_cells};
pub(crate) use costs::{against_epsilon, against_n};
pub(crate) use density::Density;
pub(crate) use figure::Figure;
pub(crate) use law::Law;
pub(crate) use trace::over_time;
