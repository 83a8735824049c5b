//! Which of a sweep's runs are shown.

use super::SeriesName;
use crate::{
    Result,
    config::{Variant, series_name},
    message::bad_input,
    run::{RunSettings, Setting},
};

/// Whatever is not given admits all.
pub(crate) struct Choice<'a> {
    algorithms: Vec<SeriesName>,
    workloads: Vec<String>,
    settings: &'a RunSettings,
}

impl<'a> Choice<'a> {
    pub(crate) fn new(algorithms: &[Variant], workloads: Vec<String>, settings: &'a RunSettings) -> Self {
        Self { algorithms: algorithms.iter().map(SeriesName::asked).collect(), workloads, settings }
    }

    /// Whether runs can be chosen by a setting.
    pub(crate) fn goes_by(setting: &Setting) -> bool {
        ["n", "epsilon"].contains(&setting.name) || Setting::in_labels().any(|known| known.name == setting.name)
    }

    /// Refuses an algorithm that is not there.
    pub(crate) fn find_algorithms<'b>(&self, names: impl Iterator<Item = &'b SeriesName> + Clone) -> Result<()> {
        self.algorithms.iter().try_for_each(|asked| asked.find_among(names.clone()))
    }

    pub(crate) fn admits_algorithm(&self, name: &SeriesName) -> bool {
        self.algorithms.is_empty() || self.algorithms.iter().any(|asked| name.answers_to(asked))
    }

    /// `epsilon` is the name of its series. A run that a setting does not act on stays.
    pub(crate) fn admits_run(&self, name: &SeriesName, workload: &str, n: u64, epsilon: &str) -> bool {
        let has_setting = |setting: &Setting| {
            let Some(asked) = setting.get(self.settings) else { return true };
            match name.label.setting(setting.name) {
                Some(own) => own == asked,
                None => setting.counting.is_none() && !name.is_reached_by(setting),
            }
        };
        let asked_epsilon =
            self.settings.epsilon.map(|asked| series_name(asked.at(1).value(), asked.rule().as_deref()));
        self.admits_workload(workload)
            && self.settings.n.is_none_or(|asked| asked.0 == n)
            && asked_epsilon.is_none_or(|asked| asked == epsilon)
            && Setting::in_labels().all(has_setting)
    }

    /// A name admits the workload with any parameters. Several may be given with commas, unless that is a name.
    fn admits_workload(&self, workload: &str) -> bool {
        let plain = workload.parse::<Variant>().map_or(workload.to_owned(), |variant| variant.name);
        let mut asked = self.workloads.iter().flat_map(|text| text.split(',').chain([text.as_str()]));
        self.workloads.is_empty() || asked.any(|name| name == workload || name == plain)
    }

    pub(crate) fn nothing_fits() -> crate::Error {
        bad_input!("no run matches the --workload, --n, --epsilon and other settings given")
    }
}
