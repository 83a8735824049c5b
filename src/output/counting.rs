//! How a run was counted, such as in blocks of 8 slots. Figures compare only where that is the same.

use std::fmt;

use super::measure::Measure;
use crate::run::{Label, Setting};

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Counting(Vec<Way>);

#[derive(Clone, PartialEq, Eq, Hash)]
struct Way {
    setting: &'static str,
    /// As in `B = 8`.
    words: String,
}

impl Counting {
    pub(crate) fn of(label: &Label) -> Self {
        let way = |setting: &Setting| {
            Some(Way { setting: setting.name, words: format!("{}{}", setting.counting?, label.setting(setting.name)?) })
        };
        Self(Setting::in_labels().filter_map(way).collect())
    }

    /// Only what bears on a measure. A setting that one measure needs leaves the others as they are.
    pub(crate) fn bearing_on(mut self, measure: Measure) -> Self {
        self.0.retain(|way| Measure::all().all(|other| other == measure || other.needs() != Some(way.setting)));
        self
    }

    /// A label, without what this says already.
    pub(crate) fn shorten(&self, label: &Label) -> Label {
        label.without_settings(&self.0.iter().map(|way| way.setting).collect::<Vec<_>>())
    }

    /// A title, with this after it.
    pub(crate) fn after(&self, title: &str) -> String {
        if self.0.is_empty() { title.to_owned() } else { format!("{title}, {self}") }
    }
}

impl fmt::Display for Counting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.iter().map(|way| way.words.as_str()).collect::<Vec<_>>().join(", "))
    }
}
