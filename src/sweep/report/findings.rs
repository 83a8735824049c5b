//! The report's opening: who wrote least, and what each setting did to the cost.

use html_escape::encode_text;
use indicatif::HumanCount;

use super::{
    SHORT_TABLE, folded,
    results::{Contest, Results},
};
use crate::{
    output::{group::in_order, measure::Measure, presentation::Presentation, ranking::Ranked, table::Grid},
    plot::{Cell, Setting},
};

pub(super) fn html(results: &Results, gaps: Option<String>) -> String {
    let presentation = results.presentation;
    let finals = results.finals();
    let contested: Vec<&Contest> = finals
        .iter()
        .copied()
        .filter(|contest| contest.ranking.get(1).is_some_and(|second| second.place.is_some()))
        .collect();
    let sentences = gaps.into_iter().chain(winners(&contested, presentation)).chain(extremes(&finals, presentation));
    let list: String = sentences.map(|sentence| format!("<li>{}</li>\n", encode_text(&sentence))).collect();
    let tables = [
        (format!("The fewest {}", counted(presentation)), leaders(&contested, presentation)),
        ("What each setting does to the cost".to_owned(), effects(&results.cells)),
    ];
    let tables = tables.iter().filter(|(_, grid)| !grid.rows.is_empty());
    format!("<ul>\n{list}</ul>\n")
        + &tables.map(|(title, grid)| folded(title, &grid.html(), grid.rows.len() <= SHORT_TABLE)).collect::<String>()
}

fn counted(presentation: &Presentation) -> &'static str {
    if presentation.measure() == Measure::writes() { "writes" } else { presentation.measure().words() }
}

fn winners(contested: &[&Contest], presentation: &Presentation) -> Option<String> {
    let firsts = contested.iter().flat_map(|contest| &contest.ranking).filter(|ranked| ranked.place == Some(1));
    let names: Vec<String> = firsts.map(|ranked| presentation.name(&ranked.standing.label)).collect();
    let mut wins = in_order(&names, |name| name);
    wins.sort_by_key(|wins| std::cmp::Reverse(wins.len()));
    let listed: Vec<String> = wins.iter().map(|wins| format!("{} in {}", wins[0], wins.len())).collect();
    let ties = if names.len() > contested.len() { " A tie counts for each." } else { "" };
    let counted = counted(presentation);
    match contested {
        [] => None,
        [only] => Some(format!("On {}, the fewest {counted} are those of {}.", only.title(), names.join(" and "))),
        _ => Some(format!(
            "Of {} settings of workload and ε, each at its largest N, the fewest {counted} are those of {}.{ties}",
            contested.len(),
            listed.join(", ")
        )),
    }
}

/// The highest figure, and all who have it, as in `by pma and apma on front, …`.
fn highest(contests: &[&Contest], presentation: &Presentation, figure: fn(&Ranked) -> f64) -> Option<(f64, String)> {
    let most = contests.iter().flat_map(|contest| &contest.ranking).map(figure).reduce(f64::max)?;
    let holders = contests.iter().filter_map(|contest| {
        let tied = contest.ranking.iter().filter(|ranked| figure(ranked) == most);
        let names: Vec<String> = tied.map(|ranked| presentation.name(&ranked.standing.label)).collect();
        (!names.is_empty()).then(|| format!("by {} on {}", names.join(" and "), contest.title()))
    });
    Some((most, holders.collect::<Vec<_>>().join("; and ")))
}

fn extremes(contests: &[&Contest], presentation: &Presentation) -> Vec<String> {
    let words = presentation.measure().words();
    let dearest = highest(contests, presentation, |ranked| ranked.figure.value);
    let worst = highest(contests, presentation, |ranked| ranked.standing.worst() as f64);
    let dearest = dearest.map(|(mean, holders)| format!("The highest mean there is {mean:.2} {words}, {holders}."));
    let worst = worst.map(|(writes, holders)| {
        format!("The dearest single update took {} writes, {holders}.", HumanCount(writes as u64))
    });
    dearest.into_iter().chain(worst).collect()
}

fn leaders(contested: &[&Contest], presentation: &Presentation) -> Grid {
    let rows = contested.iter().map(|contest| {
        let best = &contest.ranking[0];
        let next = &contest.ranking[1];
        let lead = match best.figure.interval.zip(next.figure.interval) {
            _ if best.figure.value == next.figure.value => "a tie",
            Some(((_, high), (low, _))) if high < low => "clear: the intervals are apart",
            Some(_) => "not clear: the intervals overlap",
            None => "from one seed",
        };
        let cells =
            |ranked: &Ranked| [presentation.name(&ranked.standing.label), format!("{:.2}", ranked.figure.value)];
        [&[contest.title()][..], &cells(best), &cells(next), &[lead.to_owned()]].concat()
    });
    let heading = presentation.measure().heading();
    Grid::new(&["setting", "fewest", heading, "next", heading, "lead"], rows)
}

/// The factor between the ends of each setting's range, from the least to the most over the other settings.
fn effects(cells: &[Cell]) -> Grid {
    let mut rows = Vec::new();
    for setting in Setting::varied(cells) {
        let lines = setting.lines(cells);
        let ends: Vec<(&Cell, &Cell)> = lines
            .iter()
            .map(|line| (line[0], line[line.len() - 1]))
            .filter(|(first, _)| first.cost.value > 0.0)
            .collect();
        let value =
            |cell: &Cell| setting.value(cell).map_or(String::new(), |value| ((value * 1e6).round() / 1e6).to_string());
        for alike in in_order(&ends, |(first, last)| (&first.name.label.algorithm, value(first), value(last))) {
            let factors = alike.iter().map(|(first, last)| last.cost.value / first.cost.value);
            let [least, most] = [factors.clone().fold(f64::MAX, f64::min), factors.fold(0.0, f64::max)]
                .map(|factor| format!("{factor:.2}"));
            let (first, last) = alike[0];
            let change = format!("{setting} from {} to {}", value(first), value(last));
            rows.push(vec![
                change,
                first.name.label.algorithm.clone(),
                if least == most { least } else { format!("{least} to {most}") },
            ]);
        }
    }
    Grid::new(&["change", "algorithm", "multiplies the cost by"], rows)
}
