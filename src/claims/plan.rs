//! A claim before it is tested: which runs each of its cases needs, and how it is judged.

use indicatif::HumanCount;

use super::{
    Scope, balance,
    bounds::{Bound, CONSTANT},
    finding::{Claim, Finding},
    lab::{Lab, Measure, Trial},
    verdict::{Expect, Verdict},
};

pub(super) struct Plan {
    pub name: &'static str,
    pub claimed: &'static str,
    /// What is measured, and what the exponent is of.
    pub measured: String,
    pub is_control: bool,
    pub cases: Vec<Case>,
}

pub(super) struct Case {
    pub name: String,
    pub kappa: Option<f64>,
    /// Each with its x.
    pub series: Vec<(f64, Trial)>,
    pub test: Test,
}

#[derive(Clone, Copy)]
pub(super) enum Test {
    /// By the rule.
    Growth(Measure, Bound, Expect),
    /// No checked run may fail.
    NoViolation,
    /// It depends on the coin tosses alone, and needs no run.
    Balance,
}

impl Plan {
    pub(super) fn new(
        name: &'static str,
        claimed: &'static str,
        measured: impl Into<String>,
        cases: Vec<Case>,
    ) -> Self {
        Self { name, claimed, measured: measured.into(), is_control: false, cases }
    }

    pub(super) fn control(self) -> Self {
        Self { is_control: true, ..self }
    }

    pub(super) fn trials(&self) -> impl Iterator<Item = &Trial> {
        self.cases.iter().flat_map(|case| &case.series).map(|(_, trial)| trial)
    }

    pub(super) fn judge<'a>(&'a self, number: usize, lab: &Lab<'a>, scope: &Scope) -> Claim {
        Claim {
            number,
            name: self.name,
            control: self.is_control,
            claimed: self.claimed,
            measured: self.measured.clone(),
            findings: self.cases.iter().flat_map(|case| case.findings(lab, scope)).collect(),
        }
    }
}

impl Case {
    fn findings<'a>(&'a self, lab: &Lab<'a>, scope: &Scope) -> Vec<Finding> {
        match self.test {
            Test::Growth(measure, bound, expect) => {
                vec![Finding::of(&self.name, self.kappa, &lab.points(&self.series, measure), bound, expect)]
            }
            Test::NoViolation => vec![self.violations(lab)],
            Test::Balance => {
                let balance = balance::measure(scope);
                let places = [("inside the list", &balance.inside), ("at an end", &balance.end)];
                places.map(|(case, points)| Finding::of(case, None, points, CONSTANT, Expect::Bounded)).into()
            }
        }
    }

    /// The lemma allows no exception, so one violation decides.
    fn violations<'a>(&'a self, lab: &Lab<'a>) -> Finding {
        let outcomes = self.series.iter().flat_map(|(_, trial)| lab.outcomes(trial));
        let updates: Result<u64, &String> =
            outcomes.map(|outcome| outcome.as_ref().map(|run| run.summary.updates)).sum();
        let (measured, verdict) = match updates {
            Ok(updates) => (format!("0 in {} updates", HumanCount(updates)), Verdict::Consistent),
            Err(violation) => (violation.clone(), Verdict::Inconsistent),
        };
        Finding::plain(&self.name, self.kappa, measured, verdict)
    }
}
