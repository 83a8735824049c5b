//! Text, which is ordered by code point, and the signs that it was meant otherwise.

use std::{collections::HashMap, net::IpAddr};

use super::natural;
use crate::{
    input::{date, quoted},
    replay::{column::Cells, ranking::classify},
};

/// So many cells are looked at to tell what a column looks like.
const SAMPLE: usize = 1000;
/// A longer cell is prose, and says nothing about its column.
const LONGEST_CELL: usize = 1000;
/// Hexadecimal text of this length is a hash or a UUID, whose order nobody cares about.
const SHORTEST_HASH: usize = 16;
/// In a longer cell, a year or a month is only mentioned.
const LONGEST_DATE: usize = 40;

pub(super) fn classes(cells: Cells) -> Vec<u32> {
    // The first bytes settle most comparisons without a look at the text itself.
    let prefix = |text: &str| text.bytes().chain([0; 8]).take(8).fold(0, |prefix, byte| prefix << 8 | u64::from(byte));
    classify(cells.iter().map(|cell| (prefix(cell), cell)), Ord::cmp)
}

/// A warning, if most cells look like something that has another order.
pub(super) fn doubt(cells: Cells, classes: &[u32]) -> Option<String> {
    let sample: Vec<&str> =
        cells.iter().step_by(cells.len().div_ceil(SAMPLE).max(1)).filter(|cell| cell.len() < LONGEST_CELL).collect();
    let example = |like: &dyn Fn(&str) -> bool| {
        let mut alike = sample.iter().filter(|cell| like(cell));
        (2 * alike.clone().count() > sample.len()).then(|| alike.next().map(|cell| quoted(cell)))?
    };
    let is_hex = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_address = |cell: &str| cell.parse::<IpAddr>().is_ok();
    let is_dotted = |cell: &str| is_address(cell) || natural::version(cell).is_some();
    let start = "the keys are ordered as text";
    if sample.iter().all(|cell| is_hex(cell)) && sample.iter().any(|cell| cell.contains(char::is_numeric)) {
        let odd = sample.iter().find(|cell| cell.len() != sample[0].len())?;
        return Some(format!(
            "{start}, though {} may be hexadecimal; to order them by value, pass --key-type hex",
            quoted(odd)
        ));
    } else if let Some(cell) = example(&|cell| has_date(cell) && !is_dotted(cell)) {
        return Some(format!(
            "{start}, though {cell} seems to have a date or a time; to order them by it, pass --date-format"
        ));
    }

    let mut shapes = HashMap::new();
    for cell in sample.iter().filter(|cell| cell.contains(char::is_numeric)) {
        *shapes.entry(shape(cell)).or_insert(0) += 1;
    }
    let starts_with_number = |cell: &str| cell.trim_start_matches(['v', '-', '#']).starts_with(char::is_numeric);
    let is_numbered = |cell: &str| {
        starts_with_number(cell) || shapes.get(&shape(cell)).is_some_and(|&count| 2 * count > sample.len())
    };
    let is_code = |cell: &str| cell.len() >= SHORTEST_HASH && is_hex(&cell.replace('-', ""));
    let cell = example(&is_dotted)
        .or_else(|| example(&|cell| is_numbered(cell) && !is_code(cell)).filter(|_| !is_natural(cells, classes)))?;
    Some(format!(
        "{start}, so 10 comes before 9 in those like {cell}; for addresses, versions or numbered names, pass --key-type natural"
    ))
}

/// A text without its numbers.
fn shape(cell: &str) -> Vec<&[u8]> {
    natural::runs(cell).map(|run| if run[0].is_ascii_digit() { &[][..] } else { run }).collect()
}

/// Whether the order as text is also the natural one.
fn is_natural(cells: Cells, classes: &[u32]) -> bool {
    let mut by_class = vec![None; cells.len()];
    for (&class, index) in classes.iter().zip(0u32..) {
        by_class[class as usize] = Some(index);
    }
    by_class.into_iter().flatten().map(|index| natural::sort_key(cells.get(index as usize))).is_sorted()
}

/// Whether a text has a time such as `9:05`, is like `03/24`, or is short and has a year or a month among other things.
fn has_date(cell: &str) -> bool {
    let runs: Vec<&[u8]> = natural::runs(cell).collect();
    let is_number = |run: &[u8], most: usize| run[0].is_ascii_digit() && run.len() <= most;
    let has_time = runs.windows(3).any(|near| is_number(near[0], 2) && near[1] == b":" && near[2].len() == 2);
    let has_year = runs.iter().any(|run| run.len() == 4 && (run.starts_with(b"19") || run.starts_with(b"20")));
    let is_dated = has_year
        && cell.len() <= LONGEST_DATE
        && (runs.iter().any(|run| is_number(run, 2)) || cell.split(' ').count() == 2);
    let is_pair = matches!(runs[..], [first, b"/", second] if is_number(first, 2) && is_number(second, 2));
    let is_month = |word: &str| word.parse::<chrono::Month>().is_ok();
    let has_month = cell.len() <= LONGEST_DATE
        && runs.len() > 1
        && cell.split(|letter: char| !letter.is_alphabetic()).any(is_month);
    has_time || is_dated || is_pair || has_month || cell.contains([' ', '/', '-']) && date::could_be(cell)
}
