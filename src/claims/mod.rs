//! The paper's claims, put to the test. docs/claims.md gives each measure and the rule.

mod balance;
mod bounds;
mod catalogue;
mod finding;
mod lab;
mod plan;
mod readings;
mod scope;
mod series;
mod text;
mod verdict;

use finding::Claim;
use lab::Lab;
use plan::Plan;
pub(crate) use scope::Scope;
pub(crate) use text::describe;

use crate::{
    Registry, Result,
    message::{bad_input, names},
};

/// Runs the experiments of the claims that have these numbers or names, or else of all, and judges them.
pub(crate) fn test(scope: &Scope, chosen: &[String], registry: &Registry, jobs: Option<u64>) -> Result<Vec<Claim>> {
    let all = catalogue::plans(scope);
    let numbers = chosen.iter().map(|typed| number_of(typed, &all)).collect::<Result<Vec<_>>>()?;
    let plans = (1..).zip(&all).filter(|(number, _)| numbers.is_empty() || numbers.contains(number));
    let lab = Lab::run(plans.clone().flat_map(|(_, plan)| plan.trials()).collect(), scope, registry, jobs)?;
    Ok(plans.map(|(number, plan)| plan.judge(number, &lab, scope)).collect())
}

fn number_of(typed: &str, all: &[Plan]) -> Result<usize> {
    let named = all.iter().position(|plan| plan.name == typed).map(|index| index + 1);
    match typed.parse().ok().or(named) {
        Some(number) if (1..=all.len()).contains(&number) => Ok(number),
        Some(number) => {
            Err(bad_input!("the claims are numbered from 1 to {}, so there is no claim {number}", all.len()))
        }
        None => Err(names::unknown("claim", typed, all.iter().map(|plan| plan.name))),
    }
}
