//! Figures. Data becomes a [`Figure`], which is laid out on a [`Page`] as a scene, which is saved in some format.

mod axis;
mod causes;
mod cells;
mod costs;
mod density;
mod figure;
mod law;
mod layout;
mod legend;
mod levels;
mod page;
mod panel;
mod profile;
mod restyle;
mod scene;
mod series_name;
mod setting;
mod style;
mod tail;
mod timeline;
mod trace;

pub(crate) use causes::causes;
pub(crate) use cells::{Cell, read_cells};
pub(crate) use costs::against;
pub(crate) use density::{Densities, Density, array_over_time};
pub(crate) use figure::Figure;
pub(crate) use law::Law;
pub(crate) use levels::levels;
pub(crate) use page::Page;
pub(crate) use profile::{Group, Spread};
pub(crate) use scene::Format;
pub(crate) use series_name::{SeriesName, name_parameters};
pub(crate) use setting::Setting;
pub(crate) use tail::tail;
pub(crate) use timeline::{Timeline, caption};
pub(crate) use trace::over_time;
