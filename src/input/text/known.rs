//! Formats that name themselves in their first lines.

use super::{
    dialect::{Cut, Delimiter, Dialect, Style},
    non_data::is_marked,
};
use crate::input::operation::Action;

/// A banner, comments, a line of sizes, and then the entries.
pub(super) fn matrix_market(lines: &[String]) -> Option<Dialect> {
    let is_banner = |line: &String| line.to_lowercase().contains("%matrixmarket ");
    let sizes = lines.iter().position(|line| !line.trim().is_empty() && !is_marked(line) && !is_banner(line))?;
    let banner = lines[..sizes].iter().find(|line| is_banner(line))?.to_lowercase();
    let words: Vec<&str> = banner.split_whitespace().skip(1).collect();
    let entries = lines[sizes].split_whitespace().nth(2).and_then(|count| count.parse().ok());
    let mut dialect =
        Dialect::new("Matrix Market", Cut::Literal(Delimiter::Space), Style::MatrixMarket(entries), sizes + 1, false);
    dialect.usual_key = if words.contains(&"coordinate") { vec![0, 1] } else { vec![0] };
    let symmetry = words.get(3).filter(|&&symmetry| symmetry != "general");
    dialect
        .warnings
        .extend(symmetry.map(|kind| format!("the matrix is {kind}, and only the half that is stored is replayed")));
    Some(dialect)
}

/// Whether a line is one of YCSB's operations, as `INSERT usertable user628 [ field0=… ]`.
pub(super) fn is_operation(line: &str) -> bool {
    let mut words = line.split(' ');
    let is_word =
        words.next().is_some_and(|word| word.len() > 3 && word == word.to_uppercase() && Action::parse(word).is_some());
    is_word && words.nth(1).is_some()
}

pub(super) fn ycsb(lines: &[String]) -> Option<Dialect> {
    let first = lines.iter().position(|line| is_operation(line))?;
    let is_ycsb = lines[first].contains(" usertable ") || lines[first].split(' ').nth(3) == Some("[");
    is_ycsb.then(|| Dialect {
        usual_key: vec![2],
        ..Dialect::new("YCSB log", Cut::Literal(Delimiter::Space), Style::Ycsb, first, false)
    })
}
