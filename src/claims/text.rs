//! The findings, for people to read.

use std::fmt::Write;

use indicatif::HumanCount;

use super::{Scope, finding::Claim, verdict};
use crate::output::{stats::Estimate, table::Grid};

pub(crate) fn describe(scope: &Scope, claims: &[Claim]) -> String {
    let smallest = HumanCount(scope.sizes[0]);
    let largest = HumanCount(scope.largest());
    let mut text = format!(
        "Seybold's claims (arXiv:2405.04467), at n = {smallest} to {largest}, with {} seeds.\n{}\n",
        scope.seeds,
        verdict::rule()
    );
    for claim in claims {
        let number = claim.number;
        let rows = claim.findings.iter().map(|finding| {
            let exponent =
                finding.exponent.map(|value| Estimate { value, interval: finding.ci_low.zip(finding.ci_high) });
            vec![
                finding.case.clone(),
                finding.kappa.map_or("-".to_owned(), |kappa| kappa.to_string()),
                finding.measured.clone(),
                exponent.map_or("-".to_owned(), |exponent| exponent.to_string()),
                finding.margin.map_or("-".to_owned(), |margin| format!("{margin:.2}")),
                finding.verdict.name().to_owned(),
            ]
        });
        let table = Grid::new(&["case", "κ", "measured", "q [95% interval]", "margin", "verdict"], rows).text();
        let table: String = table.lines().map(|line| format!("   {line}\n")).collect();
        let control = if claim.control { " (a control)" } else { "" };
        _ = write!(
            text,
            "\n{number}. {}{control}\n   Claimed: {}.\n   Measured: {}.\n\n{table}",
            claim.name, claim.claimed, claim.measured
        );
    }
    text + "\nEach verdict is about the range measured. A finite range can neither prove nor refute an asymptotic bound.\n"
}
