//! Formats that show in their first lines. Each gives a plan for the reader.

use super::{
    dialect::{Cut, Delimiter, Dialect, Style},
    non_data::is_marked,
};
use crate::input::{
    account::Declared,
    operation::Action,
    rows::{Usual, UsualOperations},
};

/// The words of a line, if all are whole numbers.
pub(super) fn whole_numbers(line: &str) -> Option<Vec<u64>> {
    line.split_whitespace().map(|word| word.parse().ok()).collect()
}

fn is_content(line: &str) -> bool {
    !line.trim().is_empty() && !is_marked(line)
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// The numbers of the last comment above the table that is nothing but two or three of them.
fn commented_sizes(lines: &[String]) -> Option<Vec<u64>> {
    let comments = lines.iter().take_while(|line| !is_content(line));
    let numbers = comments.filter_map(|line| whole_numbers(line.trim_start_matches(['#', '%'])));
    numbers.filter(|numbers| (2..=3).contains(&numbers.len())).last()
}

/// The edges that a comment above an edge list counts, as SNAP's `# Nodes: 5 Edges: 12` does.
pub(super) fn commented_edges(lines: &[String]) -> Option<Declared> {
    let mut comments = lines.iter().take_while(|line| !is_content(line));
    let edges = comments.find_map(|line| first_word(line.split_once("Edges:")?.1).parse::<u64>().ok());
    // An undirected edge may be there from both ends.
    let counts = edges.map(|edges| vec![edges, edges.saturating_mul(2)]);
    let counts = counts.or_else(|| commented_sizes(lines))?;
    Some(Declared { by: "comment of sizes", counts, is_binding: false })
}

/// Rows of words with no header, from the first line that is no comment.
fn spaced(format: &'static str, lines: &[String], key: &[usize], operations: UsualOperations) -> Option<Dialect> {
    let first = lines.iter().position(|line| is_content(line))?;
    Some(Dialect {
        usual: Usual { operations: Some(operations), ..Usual::key(key) },
        ..Dialect::new(format, Cut::Literal(Delimiter::Space), Style::Ragged, first, false)
    })
}

/// A banner, comments, a line of sizes, and then the entries. Some collections leave the sizes out.
pub(super) fn matrix_market(lines: &[String]) -> Option<Dialect> {
    let is_banner = |line: &String| first_word(line).to_lowercase().ends_with("%matrixmarket");
    let first = lines.iter().position(|line| is_content(line) && !is_banner(line))?;
    let banner = lines[..first].iter().find(|line| is_banner(line))?.to_lowercase();
    let words: Vec<&str> = banner.split_whitespace().skip(1).collect();
    let dimensions = if words.contains(&"vector") { 1 } else { 2 };
    let is_sparse = words.contains(&"coordinate");
    let symmetry = words.get(3).filter(|&&symmetry| symmetry != "general");

    let commented = commented_sizes(lines);
    let holds_all = |sizes: &[u64]| {
        let mut indices = lines[first + 1..].iter().flat_map(|line| line.split_whitespace().zip(&sizes[..dimensions]));
        indices.all(|(index, size)| index.parse().map_or(true, |index: u64| index <= *size))
    };
    let sizes = whole_numbers(&lines[first]).filter(|sizes| sizes.len() == dimensions + usize::from(is_sparse));
    let sizes = sizes.filter(|sizes| !is_sparse || commented.is_none() || holds_all(sizes));
    let entries = |sizes: &[u64]| match symmetry {
        _ if is_sparse => sizes[dimensions],
        Some(&"skew-symmetric") => sizes[0].saturating_mul(sizes[0].saturating_sub(1)) / 2,
        Some(_) => sizes[0].saturating_mul(sizes[0].saturating_add(1)) / 2,
        None => sizes.iter().fold(1u64, |product, &size| product.saturating_mul(size)),
    };
    let above = first + usize::from(sizes.is_some());
    let mut dialect = Dialect::new("Matrix Market", Cut::Literal(Delimiter::Space), Style::Plain, above, false);
    dialect.usual = Usual::key(if is_sparse { &[0, 1][..dimensions] } else { &[0] });
    dialect.declared =
        sizes.map(|sizes| Declared { by: "line of sizes", counts: vec![entries(&sizes)], is_binding: true });
    dialect.declared = dialect.declared.or_else(|| commented_edges(lines));
    dialect
        .warnings
        .extend(symmetry.map(|kind| format!("the matrix is {kind}, and only the half that is stored is replayed")));
    Some(dialect)
}

/// Comments after `c`, then `p`, a problem's name and its counts of vertices and edges, and then edges after `a` or `e`.
pub(super) fn dimacs(lines: &[String]) -> Option<Dialect> {
    let mut content = lines.iter().enumerate().filter(|(_, line)| is_content(line) && first_word(line) != "c");
    let (_, problem) = content.next()?;
    let ["p", name, _, edges] = problem.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let edges =
        edges.parse::<u64>().ok().filter(|_| !name.ends_with("cnf") && name.starts_with(char::is_alphabetic))?;
    let operations = UsualOperations { column: 0, insert: &["a", "e"], delete: &[] };
    // Some files of undirected edges count each from both ends, or hold it so.
    let counts = if name == "sp" { vec![edges] } else { vec![edges, edges / 2, edges.saturating_mul(2)] };
    let declared = Some(Declared { by: "`p` line", counts, is_binding: true });
    // PACE writes no letter before an edge.
    if let Some((first, _)) = content.next().filter(|(_, line)| whole_numbers(line).is_some_and(|ends| ends.len() > 1))
    {
        let plain = Dialect::new("PACE", Cut::Literal(Delimiter::Space), Style::Plain, first, false);
        return Some(Dialect { declared, usual: Usual::key(&[0, 1]), ..plain });
    }
    Some(Dialect { declared, ..spaced("DIMACS", lines, &[1, 2], operations)? })
}

/// As tools for subgraph matching have it: `v` adds a vertex, `e` an edge, and `-e` removes one.
pub(super) fn tagged_graph(lines: &[String]) -> Option<Dialect> {
    let is_tagged = |line: &&String| {
        let numbers = line.split_whitespace().skip(1).take_while(|word| word.parse::<u64>().is_ok()).count();
        matches!((first_word(line), numbers), ("t", _) | ("v" | "-v", 1..) | ("e" | "-e", 2..))
    };
    let mut content = lines.iter().filter(|line| is_content(line));
    let has = |tag: &str| lines.iter().any(|line| first_word(line) == tag);
    let has_labelled_vertices =
        lines.iter().any(|line| first_word(line) == "v" && line.split_whitespace().nth(2).is_some());
    let is_graph = content.all(|line| is_tagged(&line)) && (has("e") || has("-e") || has_labelled_vertices);
    let operations = UsualOperations { column: 0, insert: &["e"], delete: &["-e"] };
    spaced("graph of v and e lines", lines, &[1, 2], operations).filter(|_| is_graph)
}

/// KONECT's dynamic networks, whose third cell says whether the edge comes or goes.
pub(super) fn konect(lines: &[String]) -> Option<Dialect> {
    let ["%", kind @ ("sym" | "asym" | "bip"), "dynamic"] = lines.first()?.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let operations = UsualOperations { column: 2, insert: &["+1"], delete: &["-1"] };
    let mut dialect = Dialect { declared: commented_edges(lines), ..spaced("KONECT", lines, &[0, 1], operations)? };
    dialect.usual.is_undirected = kind == "sym";
    Some(dialect)
}

/// The counts of vertices and updates in a comment, and then 1 or 0 for an edge that comes or goes.
pub(super) fn edge_sequence(lines: &[String]) -> Option<Dialect> {
    let sizes = commented_sizes(lines).filter(|sizes| sizes.len() == 2 && lines[0].starts_with('#'))?;
    let mut rows = lines.iter().filter(|line| is_content(line)).map(|line| whole_numbers(line)).peekable();
    let is_update = |row: Option<Vec<u64>>| matches!(row.as_deref(), Some([0 | 1, _, _, ..]));
    let is_sequence = matches!(rows.peek()?.as_deref(), Some([1, ..])) && rows.all(is_update);
    let operations = UsualOperations { column: 0, insert: &["1"], delete: &["0"] };
    let mut dialect = spaced("sequence of edges", lines, &[1, 2], operations).filter(|_| is_sequence)?;
    dialect.declared = Some(Declared { by: "comment of sizes", counts: vec![sizes[1]], is_binding: false });
    dialect.warnings.push(
        "column 1 is taken as 1 for an insert and 0 for a delete; if it is a vertex, pass --op none --key 1,2"
            .to_owned(),
    );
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
        usual: Usual::key(&[2]),
        ..Dialect::new("YCSB log", Cut::Literal(Delimiter::Space), Style::Ycsb, first, false)
    })
}
