//! What a search found, as a workload file, as text and as JSON.

use indicatif::HumanCount;
use serde_json::{Value, json};

use super::{Search, confirm::Size, judge::RunCounts};
use crate::{
    Error,
    output::{stats::Estimate, table::Grid},
    workload::Program,
};

pub(crate) struct Finding {
    /// `None` until the first programs have been scored.
    pub(super) program: Option<Program>,
    pub(super) sizes: Vec<Size>,
    /// Why it was cut short.
    pub failure: Option<Error>,
    runs: RunCounts,
    /// What the workload is, in a line.
    description: String,
}

impl Finding {
    pub(super) fn new(search: &Search) -> Self {
        let description = format!("found by a search for {}", search.target);
        Self { program: None, sizes: Vec::new(), failure: None, runs: RunCounts::default(), description }
    }

    pub(super) fn count_runs(&mut self, runs: RunCounts) {
        self.runs = runs;
    }

    pub(super) fn stop(&mut self, cause: Error, failing_program: Option<Program>) {
        if failing_program.is_some() {
            self.program = failing_program;
            self.sizes.clear();
            self.description = "an algorithm failed on it in a search".to_owned();
        }
        self.failure = Some(cause);
    }

    /// The workload's file.
    pub(crate) fn toml(&self) -> String {
        let program = self.program.as_ref().map(Program::to_string).unwrap_or_default();
        format!("description = {}\n{program}", toml::Value::from(self.description.as_str()))
    }

    pub(crate) fn text(&self, search: &Search) -> String {
        let mut text = self.toml();
        if self.sizes.is_empty() {
            return text;
        }
        let settings = &search.target.settings;
        let first_seed = settings.seed().0;
        let rows = self.sizes.iter().map(|size| {
            vec![
                HumanCount(size.capacity as u64).to_string(),
                size.found.to_string(),
                size.built_in.to_string(),
                size.built_in_name.clone(),
            ]
        });
        text += &format!(
            "\nAfter {} runs, {}, at ε = {}.\nThese are {} over seeds {first_seed} to {}, which the search did not use, \
             with 95% intervals.\n\n",
            HumanCount(self.runs.searching),
            search.target,
            settings.epsilon(),
            if search.target.rival.is_some() { "ratios of the means" } else { "means" },
            first_seed + (search.seeds - 1)
        );
        text + &Grid::new(&["n", "found", "worst built-in", "which is"], rows).text()
    }

    pub(crate) fn json(&self, search: &Search) -> Value {
        let target = &search.target;
        let figure = |estimate: Estimate| {
            let (low, high) = estimate.interval.unzip();
            json!({ "mean": estimate.value, "low": low, "high": high })
        };
        let size = |size: &Size| {
            json!({
                "n": size.capacity,
                "found": figure(size.found),
                "built_in": figure(size.built_in),
                "built_in_workload": size.built_in_name,
            })
        };
        json!({
            "algorithm": target.contender.label(),
            "against": target.rival.as_ref().map(|rival| rival.label()),
            "maximize": target.goal,
            "n": target.capacity(),
            "epsilon": target.settings.epsilon().to_string(),
            "seed": target.settings.seed().0,
            "seeds": search.seeds,
            "budget": search.budget,
            "runs": self.runs.searching,
            "confirmation_runs": self.runs.confirming,
            "interrupted": matches!(self.failure, Some(Error::Interrupted)),
            "workload": self.toml(),
            "sizes": self.sizes.iter().map(size).collect::<Vec<_>>(),
        })
    }
}
