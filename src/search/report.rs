//! What a search found, as a workload file, as text and as JSON.

use indicatif::HumanCount;
use serde_json::{Value, json};

use super::{
    Search,
    confirm::Size,
    judge::{Failures, RunCounts},
};
use crate::{
    Error, Result,
    output::{stats::Estimate, table::Grid},
    workload::Program,
};

pub(crate) struct Finding {
    /// The best so far. `None` until the first programs have been scored.
    pub(super) program: Option<Program>,
    pub(super) sizes: Vec<Size>,
    /// Why it was cut short.
    pub failure: Option<Error>,
    failures: Option<Failures>,
    runs: RunCounts,
    /// What the best workload is, in a line.
    description: String,
}

/// The second workload of a search in which an algorithm has failed.
pub(crate) struct Aside {
    /// `best` or `failed`, for the name of its file.
    pub kind: &'static str,
    pub toml: String,
}

fn file_of(description: &str, program: &Program) -> String {
    format!("description = {}\n{program}", toml::Value::from(description))
}

impl Finding {
    pub(super) fn new(search: &Search) -> Self {
        let description = format!("found by a search for {}", search.target);
        Self {
            program: None,
            sizes: Vec::new(),
            failure: None,
            failures: None,
            runs: RunCounts::default(),
            description,
        }
    }

    /// It is an error if there is no workload to show.
    pub(super) fn end(mut self, runs: RunCounts, failures: Option<Failures>, stopped: Option<Error>) -> Result<Self> {
        self.failure = stopped;
        if !runs.has_success {
            self.program = None;
            self.sizes.clear();
            self.failure = self.failure.or(failures.as_ref().map(|first| Error::Fault(first.cause.clone())));
        }
        if self.program.is_none() && failures.is_none() {
            return Err(self.failure.unwrap_or(Error::Interrupted));
        }
        Ok(Self { failures, runs, ..self })
    }

    fn best(&self) -> Option<String> {
        self.program.as_ref().map(|program| file_of(&self.description, program))
    }

    fn failed(&self) -> Option<String> {
        self.failures.as_ref().map(|first| file_of("an algorithm failed on it in a search", &first.program))
    }

    /// A workload that breaks an algorithm is the worst of all, so it is the result if it has ended the search.
    fn is_led_by_failure(&self) -> bool {
        self.program.is_none() || matches!(self.failure, Some(Error::Fault(_)))
    }

    /// The workload's file.
    pub(crate) fn toml(&self) -> String {
        (if self.is_led_by_failure() { self.failed() } else { self.best() }).unwrap_or_default()
    }

    pub(crate) fn aside(&self) -> Option<Aside> {
        let (kind, toml) = if self.is_led_by_failure() { ("best", self.best()) } else { ("failed", self.failed()) };
        Some(Aside { kind, toml: toml? })
    }

    /// Of the failures that it has gone on from.
    pub(crate) fn warning(&self) -> Option<String> {
        let Failures { count, cause, .. } = self.failures.as_ref().filter(|_| !self.is_led_by_failure())?;
        Some(format!("an algorithm failed in {count} trials, which score nothing; the first was at {cause}"))
    }

    pub(crate) fn text(&self, search: &Search) -> String {
        let mut text = self.failed().into_iter().chain(self.best()).collect::<Vec<_>>().join("\n");
        let cell = |figure: Option<Estimate>| figure.map_or("failed".to_owned(), |figure| figure.to_string());
        if self.sizes.is_empty() {
            return text;
        }
        let settings = &search.target.settings;
        let first_seed = settings.seed().0;
        let rows = self.sizes.iter().map(|size| {
            vec![
                HumanCount(size.capacity as u64).to_string(),
                cell(size.found),
                cell(size.built_in),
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
        let figure = |estimate: Option<Estimate>| {
            let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
            json!({ "mean": estimate.map(|estimate| estimate.value), "low": low, "high": high })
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
            "maximize": target.goal.flag(),
            "n": target.capacity(),
            "epsilon": target.settings.epsilon().to_string(),
            "seed": target.settings.seed().0,
            "seeds": search.seeds,
            "budget": search.budget,
            "runs": self.runs.searching,
            "confirmation_runs": self.runs.confirming,
            "interrupted": matches!(self.failure, Some(Error::Interrupted)),
            "workload": self.toml(),
            "sizes": self.sizes.iter().filter(|_| !self.is_led_by_failure()).map(size).collect::<Vec<_>>(),
            "inserts_only": target.is_inserts_only,
            "failures": self.failures.as_ref().map_or(0, |failures| failures.count),
            "failed_workload": self.failed(),
            "best_workload": self.best(),
        })
    }
}
