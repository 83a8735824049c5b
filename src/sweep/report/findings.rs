//! The report's opening: who wrote least, and what each setting did to the cost.

use html_escape::encode_text;
use indicatif::HumanCount;

use super::{
    SHORT_TABLE, folded,
    results::{Contest, Results},
};
use crate::{
    output::{
        caveats::{self, Titled},
        group::in_order,
        measure::Measure,
        presentation::Basis,
        ranking::{Lead, Ranked},
        stats::Estimate,
        table::Grid,
    },
    plot::{Cell, Setting},
};

pub(super) fn html(results: &Results) -> String {
    let basis = &results.basis;
    let finals = results.finals();
    let contested: Vec<&Contest> =
        finals.iter().copied().filter(|contest| contest.ranking.placed().len() > 1).collect();
    let all: Vec<Titled> = results.contests.iter().map(|contest| (contest.title(), &contest.ranking)).collect();
    let mut sentences = Vec::from_iter(results.gaps.clone());
    sentences.extend(winners(&contested, basis));
    sentences.extend(extremes(&finals, basis));
    let gaps = caveats::of_gaps(&all, basis);
    let list = |sentences: &[String]| {
        let items: String = sentences.iter().map(|sentence| format!("<li>{}</li>\n", encode_text(sentence))).collect();
        format!("<ul>\n{items}</ul>\n")
    };
    let mut html = list(&sentences);
    if !gaps.is_empty() {
        html += &folded("What the figures leave out", &list(&gaps), gaps.len() <= SHORT_TABLE);
    }
    let tables = [
        (format!("The {}", least(basis)), leaders(&contested, basis)),
        // These are the figures themselves, also where the rest of the page has ratios to a baseline.
        ("What each setting does to the cost".to_owned(), effects(&results.cells(whole_figure))),
    ];
    for (title, grid) in tables.iter().filter(|(_, grid)| !grid.rows.is_empty()) {
        html += &folded(title, &grid.html(), grid.rows.len() <= SHORT_TABLE);
    }
    html
}

fn whole_figure(row: &Ranked) -> Option<Estimate> {
    row.figure.filter(|_| row.standing.failures.is_empty())
}

/// As in `fewest writes`.
fn least(basis: &Basis) -> String {
    if basis.measure == Measure::writes() {
        "fewest writes".to_owned()
    } else {
        format!("lowest figures of {}", basis.measured())
    }
}

fn names(rows: &[Ranked], basis: &Basis) -> Vec<String> {
    rows.iter().map(|row| basis.name(&row.standing.label)).collect()
}

fn winners(contested: &[&Contest], basis: &Basis) -> Option<String> {
    let all: Vec<String> = contested.iter().flat_map(|contest| names(contest.ranking.winners(), basis)).collect();
    let unclear = contested.iter().filter(|contest| contest.ranking.lead() == Lead::NotClear).count();
    let least = least(basis);
    let settings = format!("Of {} settings of workload and ε, each at its largest N,", contested.len());
    match contested {
        [] => None,
        [only] if all.is_empty() => Some(format!("On {}, no lead is clear.", only.title())),
        [only] => Some(format!("On {}, the {least} are those of {}.", only.title(), all.join(" and "))),
        _ if all.is_empty() => Some(format!("{settings} none has a lead that is clear.")),
        _ => {
            let mut wins = in_order(&all, |name| name);
            wins.sort_by_key(|wins| std::cmp::Reverse(wins.len()));
            let listed: Vec<String> = wins.iter().map(|wins| format!("{} in {}", wins[0], wins.len())).collect();
            let ties = if all.len() + unclear > contested.len() { " A tie counts for each." } else { "" };
            let open = if unclear > 0 { format!(" In {unclear}, no lead is clear.") } else { String::new() };
            Some(format!("{settings} the {least} are those of {}.{ties}{open}", listed.join(", ")))
        }
    }
}

/// The highest figure, and all who have it, as in `by pma and apma on front, …`.
fn highest(contests: &[&Contest], basis: &Basis, figure: fn(&Ranked) -> Option<f64>) -> Option<(f64, String)> {
    let most = contests.iter().flat_map(|contest| &contest.ranking.rows).filter_map(figure).reduce(f64::max)?;
    let holders = contests.iter().filter_map(|contest| {
        let tied = contest.ranking.rows.iter().filter(|row| figure(row) == Some(most));
        let names: Vec<String> = tied.map(|row| basis.name(&row.standing.label)).collect();
        (!names.is_empty()).then(|| format!("by {} on {}", names.join(" and "), contest.title()))
    });
    Some((most, holders.collect::<Vec<_>>().join("; and ")))
}

fn extremes(contests: &[&Contest], basis: &Basis) -> Vec<String> {
    let words = basis.measured();
    let dearest = highest(contests, basis, |row| Some(whole_figure(row)?.value));
    let worst = highest(contests, basis, |row| Measure::named("worst").combined(&row.standing.runs));
    let step = if basis.has_batches { "update or batch" } else { "update" };
    let dearest = dearest.map(|(mean, holders)| format!("The highest mean there is {mean:.2} {words}, {holders}."));
    let worst = worst.map(|(writes, holders)| {
        format!("The dearest single {step} took {} writes, {holders}.", HumanCount(writes as u64))
    });
    dearest.into_iter().chain(worst).collect()
}

fn leaders(contested: &[&Contest], basis: &Basis) -> Grid {
    let rows = contested.iter().map(|contest| {
        let ranking = &contest.ranking;
        let lead = match ranking.lead() {
            Lead::Unopposed => "a tie",
            Lead::Clear => "clear: the intervals are apart",
            Lead::NotClear => "not clear: the intervals overlap",
            Lead::OneSeed => "from one seed",
        };
        let cells = |rows: &[Ranked]| {
            let figure = rows.first().and_then(|row| row.figure).map(|figure| format!("{:.2}", figure.value));
            [names(rows, basis).join(" and "), figure.unwrap_or_default()]
        };
        let next = ranking.runner_up().map_or(&[][..], std::slice::from_ref);
        [&[contest.title()][..], &cells(ranking.leaders()), &cells(next), &[lead.to_owned()]].concat()
    });
    let (_, heading) = basis.measure.wording(basis.has_batches);
    Grid::new(&["setting", "lowest", heading, "next", heading, "lead"], rows)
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
