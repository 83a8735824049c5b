//! Settings as users type them.

mod amount;
mod count;
mod epsilon_setting;
mod steps;
mod variant;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

pub(crate) use amount::Amount;
pub(crate) use count::{Count, Counts};
pub(crate) use epsilon_setting::{EpsilonSetting, series_name};
pub(crate) use steps::Steps;
pub(crate) use variant::Variant;

/// The values of parameters, by name.
pub(crate) type Values = BTreeMap<String, f64>;

/// An input that a settings file names: beside that file if it is there, or else from the working directory.
pub(crate) fn input_path(settings_file: &Path, named: &str) -> PathBuf {
    let beside = settings_file.parent().unwrap_or(Path::new("")).join(named);
    if beside.is_file() { beside } else { named.into() }
}
