//! `oll claims`.

use super::{Outcome, arguments::positive};
use crate::{
    Result,
    claims::{self, Scope},
    message::bad_input,
    output::console,
    run::pool::Pool,
    system::limits,
};

const SMALLEST_MAX_N: u64 = 256;
/// With the runs that each takes, these stay under the limit on runs.
const MAX_SEEDS: u64 = 256;
const MAX_KAPPAS: usize = 16;

/// Test the paper's claims by experiment; it takes a minute or two
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll claims
  oll claims --max-n 2^20 --kappa 1,4,16 --json")]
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
    /// Runs at once [default: one per core]
    #[arg(long, short, value_name = "J", value_parser = positive)]
    jobs: Option<u64>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Outcome> {
    let Arguments { max_n, seeds, mut kappa, jobs, json } = arguments;
    if !(SMALLEST_MAX_N..=limits::KEYS as u64).contains(&max_n) {
        return Err(bad_input!("--max-n must be from {SMALLEST_MAX_N} to {}, but is {max_n}", limits::KEYS));
    }
    kappa.sort_by(f64::total_cmp);
    kappa.dedup();
    if seeds > MAX_SEEDS || kappa.len() > MAX_KAPPAS {
        return Err(bad_input!("the limits are {MAX_SEEDS} seeds and {MAX_KAPPAS} values of κ"));
    }
    let scope = Scope::new(max_n, seeds, kappa);
    let claims = claims::test(&scope, &Pool::new(jobs)?)?;
    let text = if json {
        console::json(&serde_json::json!({ "scope": scope, "claims": claims }))
    } else {
        claims::describe(&scope, &claims)
    };
    Ok(Outcome::text(text))
}
