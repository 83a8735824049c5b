//! `oll claims`.

use super::{
    Outcome,
    arguments::{Assignment, contenders, positive},
};
use crate::{
    Registry, Result,
    claims::{self, Scope},
    config::{Values, Variant, parse_value},
    message::bad_input,
    output::console,
    run::Input,
    system::limits,
};

const SMALLEST_MAX_N: u64 = 256;
/// With the runs that each takes, these stay under the limit on runs.
const MAX_SEEDS: u64 = 256;
const MAX_KAPPAS: usize = 16;

/// Test the paper's claims by experiment; it takes two or three minutes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll claims
  oll claims --max-n 2^20 --kappa 1,4,16 --json
  oll claims --claim 20,21 --max-n 2^15 --param carry=1 --gamma 0.25 --workload random")]
pub(super) struct Arguments {
    /// The largest N; the others halve down to 1024
    #[arg(long, value_name = "COUNT", default_value = "2^16", value_parser = positive)]
    max_n: u64,
    /// Seeds per setting
    #[arg(long, value_name = "K", default_value = "8", value_parser = positive)]
    seeds: u64,
    /// The values of κ, with commas
    #[arg(long, value_delimiter = ',', default_value = "1,4,16")]
    kappa: Vec<f64>,
    /// Only these claims, by number or name, with commas; those on levels then run at the whole --max-n
    #[arg(long, value_name = "CLAIM", value_delimiter = ',')]
    claim: Vec<String>,
    /// Oblivious workloads to use instead of each claim's own, with commas or repeated
    #[arg(long, value_name = "NAME|FILE", value_delimiter = ',')]
    workload: Vec<String>,
    /// The γ of `skiplist`; the claims on levels take several, with commas [default: 1/2, and for those 1/4 too]
    #[arg(long, value_delimiter = ',', value_parser = |text: &str| parse_value("gamma", text))]
    gamma: Vec<f64>,
    /// A parameter of `skiplist`, such as carry=1; repeatable. With a reading, the claims on levels test that one alone
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<Assignment>,
    /// Runs at once [default: one per core]
    #[arg(long, short, value_name = "J", value_parser = positive)]
    jobs: Option<u64>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<Outcome> {
    let Arguments { max_n, seeds, mut kappa, claim, workload, gamma, param, jobs, json } = arguments;
    if !(SMALLEST_MAX_N..=limits::KEYS as u64).contains(&max_n) {
        return Err(bad_input!("--max-n must be from {SMALLEST_MAX_N} to {}, but is {max_n}", limits::KEYS));
    }
    kappa.sort_by(f64::total_cmp);
    kappa.dedup();
    if seeds > MAX_SEEDS || kappa.len() > MAX_KAPPAS {
        return Err(bad_input!("the limits are {MAX_SEEDS} seeds and {MAX_KAPPAS} values of κ"));
    }
    for name in &workload {
        if !Input::named(name.as_ref(), registry)?.is_oblivious() {
            return Err(bad_input!("{name} reads the layout, and the paper's claims are about oblivious workloads"));
        }
    }
    contenders(&[Variant::named("skiplist")], &param, registry)?;
    if param.iter().any(|assignment| ["kappa", "gamma"].contains(&assignment.name.as_str())) {
        return Err(bad_input!("the claims vary κ and γ themselves; set them with --kappa and --gamma"));
    }
    let mut params: Values = param.into_iter().map(|assignment| (assignment.name, assignment.value)).collect();
    params.extend(gamma.first().map(|&gamma| ("gamma".to_owned(), gamma)));
    let scope = Scope { gammas: gamma, workloads: workload, params, ..Scope::new(max_n, seeds, kappa) };
    let scope = if claim.is_empty() { scope } else { scope.for_chosen() };
    let claims = claims::test(&scope, &claim, registry, jobs)?;
    let text = if json {
        console::json(&serde_json::json!({ "scope": scope, "claims": claims }))
    } else {
        claims::describe(&scope, &claims)
    };
    Ok(Outcome::text(text))
}
