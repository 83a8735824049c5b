//! Settings as users type them.

mod amount;
mod count;
mod epsilon_setting;
mod formula;
mod steps;
mod variant;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

pub(crate) use amount::Amount;
pub(crate) use count::{Count, Counts};
pub(crate) use epsilon_setting::{EpsilonSetting, series_name};
pub(crate) use formula::{Formula, Params, RESERVED, Scope};
pub(crate) use steps::Steps;
pub(crate) use variant::{Variant, parse_value};

/// The values of parameters, by name.
pub(crate) type Values = BTreeMap<String, f64>;

/// A workload's name or file, and the parameters after it. A file that exists wins, spaces and all.
pub(crate) fn split_workload(named: &Path) -> crate::Result<(PathBuf, Variant)> {
    match named.to_str() {
        Some(text) if text.contains('=') && !named.exists() => {
            let variant: Variant = text.parse()?;
            Ok((variant.name.clone().into(), variant))
        }
        _ => Ok((named.to_owned(), Variant::default())),
    }
}

/// The same for a workload that a settings file names, with the path of its file if it is not `known`.
pub(crate) fn workload_in(
    settings_file: &Path,
    named: &str,
    is_known: impl Fn(&str) -> bool,
) -> crate::Result<Variant> {
    let whole = input_path(settings_file, named);
    let mut variant = if whole.exists() || !named.contains('=') { Variant::named(named) } else { named.parse()? };
    if !is_known(&variant.name) {
        variant.name = input_path(settings_file, &variant.name).to_string_lossy().into_owned();
    }
    Ok(variant)
}

/// An input that a settings file names: beside that file if it is there, or else from the working directory.
pub(crate) fn input_path(settings_file: &Path, named: &str) -> PathBuf {
    let beside = settings_file.parent().unwrap_or(Path::new("")).join(named);
    if beside.is_file() { beside } else { named.into() }
}
