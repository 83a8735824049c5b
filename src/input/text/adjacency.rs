//! Graphs that are stored vertex by vertex. They have no order of arrival, and so are refused.

use super::{known::whole_numbers, non_data::is_marked};
use crate::{Result, message::bad_input};

/// Rows of so many lengths are no table of edges.
const TELLING_WIDTHS: usize = 3;

pub(super) fn refuse(lines: &[String]) -> Result<()> {
    let lines: Vec<&str> = lines.iter().map(|line| line.trim()).filter(|line| !is_marked(line)).collect();
    let format = match lines.first() {
        Some(&("AdjacencyGraph" | "WeightedAdjacencyGraph")) => "Ligra's adjacency graph",
        _ if is_metis(&lines) == Some(true) => "a METIS graph",
        _ => return Ok(()),
    };
    Err(bad_input!(
        "it is {format}, whose edges have no order of arrival; write them as an edge list, and pass --order shuffle. If it is something else, pass --skip 0"
    ))
}

/// The counts of vertices and edges, and then the neighbours of each vertex on a line. Every edge is there from both ends.
fn is_metis(lines: &[&str]) -> Option<bool> {
    let top = whole_numbers(lines.first()?).filter(|top| (2..=4).contains(&top.len()))?;
    let [vertices, edges] = [top[0], top[1]];
    // Its three digits say whether there are sizes, weights of vertices, and weights of edges.
    let format =
        Some(top.get(2).copied().unwrap_or(0)).filter(|format| [0, 1, 10, 11, 100, 101, 110, 111].contains(format))?;
    let before = (format / 100).saturating_add(format / 10 % 10 * top.get(3).unwrap_or(&1)) as usize;
    let neighbours =
        |line: &&str| Some(whole_numbers(line)?.into_iter().skip(before).step_by(1 + format as usize % 10).collect());
    let last = lines.iter().rposition(|line| !line.is_empty())?;
    let mut lists: Vec<Vec<u64>> = lines[1..=last].iter().map(neighbours).collect::<Option<_>>()?;
    lists.iter_mut().for_each(|list| list.sort_unstable());

    let mut mirrored = 0;
    for (vertex, list) in (1..).zip(&lists) {
        for &other in list {
            let is_possible = (1..=vertices).contains(&other) && other != vertex;
            let is_mirrored =
                lists.get(other.saturating_sub(1) as usize).map(|back| back.binary_search(&vertex).is_ok());
            if !is_possible || is_mirrored == Some(false) {
                return None;
            }
            mirrored += usize::from(is_mirrored.is_some());
        }
    }
    let ends = lists.iter().map(Vec::len).sum::<usize>() as u64;
    let widths = lists.iter().map(Vec::len).collect::<std::collections::BTreeSet<_>>().len();
    let is_whole = mirrored as u64 == ends;
    let adds_up = if is_whole { ends == edges.saturating_mul(2) } else { ends < edges.saturating_mul(2) };
    Some(lists.len() as u64 <= vertices && adds_up && (mirrored > 0 || widths >= TELLING_WIDTHS))
}
