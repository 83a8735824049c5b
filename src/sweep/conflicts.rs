//! One name with two contents. No mean may be taken over such runs, and no table may set them side by side.

use std::{
    collections::{BTreeMap, HashMap},
    path::Path,
};

use super::{Record, grid::Grid};

/// What a name stands for in one run.
#[derive(Clone, PartialEq)]
enum Content<'a> {
    Code(Option<&'a str>),
    /// A replay whose prefill depends on N has one for each.
    Updates(Vec<&'a str>),
    /// The prefill and the updates, which may differ from one N to another.
    Amounts(String),
}

impl Content<'_> {
    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Updates(own), Self::Updates(others)) => own.iter().any(|fingerprint| others.contains(fingerprint)),
            _ => self == other,
        }
    }
}

/// Finds the finished runs that cannot be merged, each by its index, with why. `found` has the folder of each.
///
/// The first `kept` are the target's. They stay, and decide what a name means. Otherwise both sides are left out.
pub(super) fn find(grids: &[Grid], found: &[(&Path, Record)], kept: usize) -> HashMap<usize, String> {
    let points: HashMap<String, _> =
        grids.iter().flat_map(|grid| grid.points().map(move |point| (grid.id(point), (grid, point)))).collect();
    let mut by_name: BTreeMap<String, Vec<(usize, Content)>> = BTreeMap::new();
    for (index, (_, record)) in found.iter().enumerate().filter(|(_, (_, record))| record.summary.is_some()) {
        let Some(&(grid, point)) = points.get(&record.id) else { continue };
        let (algorithm, input) = (&grid.algorithms[point.algorithm], &grid.inputs[point.input]);
        let namesakes = grid.inputs.iter().filter(|other| other.name == input.name);
        let meanings = [
            (format!("the algorithm `{}`", algorithm.name), Content::Code(algorithm.identity.as_deref())),
            (
                format!("the input `{}`", input.name),
                Content::Updates(namesakes.map(|own| own.fingerprint.as_str()).collect()),
            ),
            (
                format!("the input `{}` at n = {}", input.name, point.n),
                Content::Amounts(serde_json::json!([input.prefill, input.updates]).to_string()),
            ),
        ];
        for (name, content) in meanings {
            by_name.entry(name).or_default().push((index, content));
        }
    }

    let mut conflicts = HashMap::new();
    for (name, uses) in by_name {
        let (first, meaning) = &uses[0];
        let Some((other, _)) = uses.iter().find(|(_, content)| !content.agrees_with(meaning)) else { continue };
        let why = format!(
            "different inputs or settings: {name} has one content in {} and another in {}",
            found[*first].0.display(),
            found[*other].0.display()
        );
        let left_out =
            uses.iter().filter(|(index, content)| *index >= kept && (*first >= kept || !content.agrees_with(meaning)));
        conflicts.extend(left_out.map(|(index, _)| (*index, why.clone())));
    }
    conflicts
}
