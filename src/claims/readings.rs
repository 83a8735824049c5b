//! The two claims that the proof makes of one level, under each reading of the paper, and their controls.

use indicatif::HumanCount;

use super::{
    Scope,
    bounds::{Bound, INVERSE, LOGARITHM},
    lab::Measure,
    plan::{Case, Plan, Test},
    scope::LEVEL_WORKLOADS,
    series::Series,
    verdict::Expect,
};
use crate::run::upper_levels;

/// Each alone, and then all that lower the cost together.
const READINGS: [&str; 7] =
    ["", "carry=1", "carry=2", "resplit=1", "inner=1", "count=1", "carry=2 resplit=1 inner=1 count=1"];
const READING_PARAMETERS: [&str; 4] = ["carry", "resplit", "inner", "count"];
/// The first is the default. The lemma on the first and last round needs one under 1/2.
const GAMMAS: [f64; 2] = [0.5, 0.25];

const COST: Measure = |run| run.summary.level_cost();
const LOSS: Measure = |run| run.summary.level_loss();

/// `skiplist` under a reading, at these κ.
pub(super) fn series(scope: &Scope, workload: &str, kappas: &[f64], reading: &str, gamma: f64) -> Series {
    scope.by_kappa_and_level(workload, kappas, |kappa, _| format!("skiplist {reading} gamma={gamma} kappa={kappa}"))
}

fn cases(scope: &Scope, measure: Measure, bound: Bound) -> Vec<Case> {
    let given = scope.params.iter().filter(|(name, _)| READING_PARAMETERS.contains(&name.as_str()));
    let given: Vec<String> = given.map(|(name, value)| format!("{name}={value}")).collect();
    let readings = if given.is_empty() { READINGS.map(str::to_owned).into() } else { vec![given.join(" ")] };
    let gammas = if scope.gammas.is_empty() { &GAMMAS } else { &scope.gammas[..] };
    let mut cases = Vec::new();
    for workload in scope.workloads_or(&LEVEL_WORKLOADS) {
        for reading in &readings {
            cases.extend(gammas.iter().map(|&gamma| Case {
                name: format!("{workload}, {}, γ = {gamma}", if reading.is_empty() { "default" } else { reading }),
                kappa: None,
                series: series(scope, workload, &scope.level_kappas(), reading, gamma),
                test: Test::Growth(measure, bound, Expect::Bounded),
            }));
        }
    }
    cases
}

/// The smooth split has no rounds, and so does not hear κ. Its γ is either constant, or 1/x.
fn controls(scope: &Scope) -> Vec<Case> {
    let mut cases = Vec::new();
    for workload in scope.workloads_or(&LEVEL_WORKLOADS) {
        let drift = scope.by_kappa_and_level(workload, &scope.level_kappas(), |_, _| "skiplist-drift".to_owned());
        let smooth = scope
            .by_kappa_and_level(workload, &scope.level_kappas(), |_, x| format!("skiplist-smooth gamma={}", 1.0 / x));
        let case = |name: &str, series: &Series, test| Case {
            name: format!("{name}, {workload}"),
            kappa: None,
            series: series.clone(),
            test,
        };
        cases.extend([
            case("cost is within log x at γ = 1/2", &drift, Test::Growth(COST, LOGARITHM, Expect::Bounded)),
            case("outgrows log x in cost at γ = 1/x", &smooth, Test::Growth(COST, LOGARITHM, Expect::Growing)),
            case("loss is within 1/x at γ = 1/x", &smooth, Test::Growth(LOSS, INVERSE, Expect::Bounded)),
            case("outgrows 1/x in loss at γ = 1/2", &drift, Test::Growth(LOSS, INVERSE, Expect::Growing)),
        ]);
    }
    cases
}

pub(super) fn plans(scope: &Scope) -> Vec<Plan> {
    let levels = upper_levels(scope.level_n);
    let setting = format!(
        "over levels {} to {}, at n = {} with {} seeds, and κ = {}",
        levels.start(),
        levels.end(),
        HumanCount(scope.level_n),
        scope.level_seeds,
        scope.level_kappas().iter().map(f64::to_string).collect::<Vec<_>>().join(", ")
    );
    vec![
        Plan::new(
            "cost of a level",
            "one level costs an update O(log(κ log n)) writes (the last step of §3)",
            format!("writes per update and level {setting}; q is their growth in x = κ log n beyond log x"),
            cases(scope, COST, LOGARITHM),
        ),
        Plan::new(
            "loss per level",
            "an interval has all but O(1/(κ log n)) of its parent's relative slack (the two drift lemmas of §2.3)",
            format!("the percent that is lost per level {setting}; q is its growth in x = κ log n beyond 1/x"),
            cases(scope, LOSS, INVERSE),
        ),
        Plan::new(
            "levels of the smooth split",
            "a level costs about 1/γ and loses about γ (§2.2)",
            "the two measures above, for skiplist-drift and for skiplist-smooth at γ = 1/x",
            controls(scope),
        )
        .control(),
    ]
}
