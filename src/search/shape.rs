//! Makes a program one that a search may offer: it runs at any N, and has from N/4 to 4N updates.

use super::draw::formula;
use crate::{
    Op,
    config::Formula,
    workload::{Phase, Program, Until, Workload},
};

/// The length of a phase that would otherwise never end.
const ENDLESS_PHASE: &str = "N/8 + 1";
/// Besides the search's own N. An amount that is not in terms of N fails at one of them.
const PROBED_CAPACITIES: [usize; 3] = [1, 7, 100];
const PROBED_GROWTH: usize = 1 << 10;

/// `None` if it has no insert, or cannot be mended.
pub(super) fn shaped(mut program: Program, capacity: usize) -> Option<Program> {
    if !program.has(Op::Insert) {
        return None;
    }
    let has_deletes = program.has(Op::Delete);
    let is_alone = program.phases.len() == 1;
    for phase in &mut program.phases {
        guard(phase, has_deletes, is_alone);
    }
    // With inserts alone, the updates must fit in the room that the prefill leaves.
    let most_prefill = |capacity: usize| if has_deletes { capacity } else { capacity * 3 / 4 };
    if !holds(capacity, |capacity| prefill(&program, capacity).is_some_and(|keys| keys <= most_prefill(capacity))) {
        program.prefill = Some(formula("3N/4"));
    }
    if !holds(capacity, |capacity| has_allowed_updates(&program, capacity)) {
        let to_the_brim = if program.prefill.is_some() { "N - prefill" } else { "N" };
        program.updates = Some(formula(if has_deletes { "N" } else { to_the_brim }));
    }
    let used: Vec<String> = program.params.keys().filter(|name| program.uses(name)).cloned().collect();
    program.params.retain(|name, _| used.contains(name));

    let workload = Workload::of(program);
    let mut probed = PROBED_CAPACITIES.into_iter().chain([capacity]);
    probed.all(|capacity| workload.sizes(capacity, None, None, 0).is_ok()).then_some(workload.program)
}

pub(super) fn without_deletes(mut program: Program) -> Program {
    for phase in &mut program.phases {
        phase.steps.retain(|step| step.op == Op::Insert);
    }
    program.phases.retain(|phase| !phase.steps.is_empty());
    program
}

/// Keeps a phase from overfilling or underfilling the list, and from shutting out the phases after it.
fn guard(phase: &mut Phase, program_has_deletes: bool, is_alone: bool) {
    let has_both = phase.has(Op::Insert) && phase.has(Op::Delete);
    phase.is_mix &= phase.steps.len() > 1;
    phase.skips = has_both && !phase.is_mix;
    phase.until = match (has_both, phase.has(Op::Insert)) {
        (true, _) => phase.until.filter(|_| !is_alone),
        (false, true) => program_has_deletes.then_some(Until::Full),
        (false, false) => Some(Until::Empty),
    };
    if is_alone {
        phase.updates = None;
    } else if phase.updates.is_none() && phase.until.is_none() {
        phase.updates = Some(formula(ENDLESS_PHASE));
    }
    if !phase.is_mix {
        for step in &mut phase.steps {
            step.weight = None;
        }
    }
}

fn holds(capacity: usize, at: impl Fn(usize) -> bool) -> bool {
    PROBED_CAPACITIES.into_iter().chain([capacity, capacity * PROBED_GROWTH]).all(at)
}

fn prefill(program: &Program, capacity: usize) -> Option<usize> {
    let keys = |amount: &Formula| amount.whole(program.scope(capacity, None)).ok();
    program.prefill.as_ref().map_or(Some(0), keys).map(|keys| keys as usize)
}

fn has_allowed_updates(program: &Program, capacity: usize) -> bool {
    let Some(prefill) = prefill(program, capacity) else { return false };
    let most = if program.has(Op::Delete) { 4 * capacity } else { capacity.saturating_sub(prefill) };
    let updates = program.updates.as_ref().and_then(|amount| amount.whole(program.scope(capacity, Some(prefill))).ok());
    updates.is_some_and(|updates| (capacity.div_ceil(4) as u64..=most as u64).contains(&updates))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        input::toml_file::TomlFile,
        search::{draw::Dice, mutate},
    };

    #[test]
    fn every_offspring_is_a_file_that_runs_at_any_size_within_the_limits() {
        let mut dice = Dice::new(5, 256);
        let mut program = dice.program();
        let mut kept = 0;
        let mut texts = std::collections::BTreeSet::new();
        for _ in 0..400 {
            let other = dice.program();
            let Some(child) = shaped(mutate::offspring(&program, &other, &mut dice), 256) else { continue };
            let file = TomlFile { name: "found".to_owned(), text: child.to_string() };
            let workload = Workload::parse(&file, "found").unwrap_or_else(|error| panic!("{error}\n{child}"));
            assert_eq!(workload.program.to_string(), file.text);
            for capacity in [2, 3, 33, 1000] {
                let sizes = workload.sizes(capacity, None, None, 3).unwrap_or_else(|error| panic!("{error}\n{child}"));
                assert!((capacity as u64..=16 * capacity as u64).contains(&(4 * sizes.updates)), "{child}");
            }
            texts.insert(file.text);
            program = child;
            kept += 1;
        }
        assert!(kept > 300, "{kept}");
        assert!(texts.len() > kept / 2, "only {} of {kept} children are new", texts.len());
    }
}
