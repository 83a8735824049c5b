//! `oll search`.

use std::path::{Path, PathBuf};

use super::{
    Outcome,
    arguments::{Params, positive, warn_of_idle},
};
use crate::{
    Registry, Result,
    config::{self, Count, Variant},
    message::bad_input,
    output::{OutputFile, console, measure::Measure, paths},
    run::{Contender, RunSettings, pool::Pool},
    search::{Aside, DEFAULT_CAPACITY, Finding, Goal, Search, Target},
    system::{inputs, notes, signals},
    workload::Workload,
};

/// The settings of a run that the workloads of a search decide.
const DECIDED: [&str; 3] = ["prefill", "updates", "aimed_at"];

/// Look for the oblivious workload that is worst for an algorithm
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  oll search --algorithm skiplist-steered --n 2^14 --budget 3000 --out found.toml
  oll search --algorithm hindsight --against pma --n 2^14 --budget 3000 --json
  oll search --algorithm steady --maximize worst --n 2^12 --budget 500",
    mut_args = for_search
)]
pub(super) struct Arguments {
    /// The algorithm, with any parameters, as in 'pma grow=3'
    #[arg(long, value_name = "NAME")]
    algorithm: Variant,
    /// Look for the highest ratio to this algorithm
    #[arg(long, value_name = "NAME")]
    against: Option<Variant>,
    /// What to make large [default: mean, or with --against ratio]
    #[arg(long, alias = "maximise", value_name = "WHAT")]
    maximize: Option<Goal>,
    #[command(flatten)]
    params: Params,
    #[command(flatten)]
    settings: RunSettings,
    /// The runs that may choose the workload; those that then measure it come on top
    #[arg(long, value_name = "RUNS", default_value = "3000", value_parser = positive)]
    budget: u64,
    /// Measure the result on K fresh seeds, from --seed up
    #[arg(long, value_name = "K", default_value = "8", value_parser = positive)]
    seeds: u64,
    /// A workload to go on from, besides the built-in ones; repeatable
    #[arg(long, value_name = "FILE")]
    start: Vec<PathBuf>,
    /// Try only workloads with no delete
    #[arg(long)]
    inserts_only: bool,
    /// Go on when an algorithm fails; the first such workload is saved as NAME.failed.toml
    #[arg(long)]
    keep_going: bool,
    /// Runs at once [default: one per core]
    #[arg(long, short, value_name = "J", value_parser = positive)]
    jobs: Option<u64>,
    /// Save the workload as a TOML file
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the workload and its figures as JSON
    #[arg(long)]
    json: bool,
}

fn for_search(flag: clap::Arg) -> clap::Arg {
    match flag.get_id().as_str() {
        "n" => flag.help("N, at which workloads are tried; the result is measured at N, 4N and 16N [default: 2^14]"),
        "seed" => flag.help("The seed of the search [default: 1]"),
        name if DECIDED.contains(&name) => flag.hide(true),
        _ => flag,
    }
}

pub(super) fn run(arguments: Arguments, registry: &Registry) -> Result<Outcome> {
    // A search may go on from the file that it saves.
    let starts = inputs::apart(|| arguments.start.iter().map(|name| start(name)).collect::<Result<_>>())?;
    let search =
        Search { target: target(&arguments, registry)?, budget: arguments.budget, seeds: arguments.seeds, starts };
    let is_piped = arguments.out.as_deref().is_some_and(paths::is_stdout);
    if is_piped && arguments.json {
        return Err(bad_input!("--json and --out - both want standard output; the JSON has the workload in it"));
    }
    let path = arguments.out.as_deref().filter(|_| !is_piped);
    let file = path.map(OutputFile::create).transpose()?;

    signals::defer();
    let finding = search.run(&Pool::new(arguments.jobs, search.most_at_once())?)?;
    finding.warning().into_iter().for_each(notes::warn);
    let unsaved = path.zip(file).and_then(|(path, file)| save(&finding, path, file).err());
    if let Some(aside) = finding.aside().filter(|_| is_piped) {
        notes::remark(format_args!("The {} workload:\n{}", aside.kind, aside.toml));
    }
    let printed = match (is_piped, arguments.json) {
        (true, _) => finding.toml(),
        (false, true) => console::json(&finding.json(&search)),
        (false, false) => finding.text(&search),
    };
    Ok(Outcome { failure: unsaved.or(finding.failure), ..Outcome::text(printed) })
}

fn start(name: &Path) -> Result<Workload> {
    let (name, params) = config::split_workload(name)?;
    Workload::find(&name, [])?.with(&params)
}

fn target(arguments: &Arguments, registry: &Registry) -> Result<Target> {
    let mut settings = arguments.settings.clone();
    if let Some(setting) = settings.given().find(|setting| DECIDED.contains(&setting.name)) {
        return Err(bad_input!("--{} does not go with `search`, whose workloads decide that", setting.flag()));
    }
    settings.n.get_or_insert(Count(DEFAULT_CAPACITY));
    let mean = Goal::Measure(Measure::writes());
    let goal = match (arguments.maximize.unwrap_or(mean), &arguments.against) {
        (Goal::Ratio, None) => return Err(bad_input!("--maximize ratio needs --against, such as --against pma")),
        (goal, Some(_)) if goal == mean => Goal::Ratio,
        (goal, _) => goal,
    };
    let variants: Vec<Variant> = [&arguments.algorithm].into_iter().chain(&arguments.against).cloned().collect();
    let contenders = arguments.params.contenders(&variants, &settings, registry)?;
    if contenders.len() < variants.len() {
        return Err(bad_input!("--against names the algorithm itself, so every ratio would be 1"));
    }
    warn_of_idle(&settings, &contenders, &[]);
    contenders.iter().try_for_each(|contender| ensure_measurable(goal, contender))?;
    if goal == Goal::Loss {
        settings.by_level = Some(true);
    }
    Ok(Target {
        contender: contenders[0].clone(),
        rival: contenders.get(1).cloned(),
        goal,
        is_inserts_only: arguments.inserts_only,
        keeps_going: arguments.keep_going,
        settings,
    })
}

/// Otherwise every workload would score nothing.
fn ensure_measurable(goal: Goal, contender: &Contender) -> Result<()> {
    let (flag, label) = (goal.flag(), contender.label());
    let needed = if let Goal::Measure(measure) = goal { measure.needs() } else { None };
    if let Some(setting) = needed.filter(|setting| label.setting(setting).is_none()) {
        return Err(bad_input!("--maximize {flag} needs --{setting}"));
    }
    if ["loss", "drift"].contains(&flag) && !contender.algorithm.family().is_skip_list() {
        return Err(bad_input!("--maximize {flag} is for the skip lists, and {label} is none"));
    }
    if goal == Goal::Measure(Measure::space()) && contender.algorithm.label_space().is_some() {
        return Err(bad_input!("--maximize {flag} is for arrays with slots, and {label} has labels"));
    }
    Ok(())
}

/// A search that was cut short does not replace a file, which may hold a better workload.
fn save(finding: &Finding, path: &Path, mut file: OutputFile) -> Result<()> {
    let other_name = (finding.failure.is_some() && path.is_file()).then(|| paths::partial(path));
    file.write(finding.toml().as_bytes())?;
    let is_file = file.finish()?.commit_as(other_name.as_deref())?;
    if is_file && finding.failure.is_some() {
        notes::remark(format_args!(
            "The workload so far is kept in {}.",
            other_name.as_deref().unwrap_or(path).display()
        ));
    }
    if let Some(Aside { kind, toml }) = finding.aside().filter(|_| is_file) {
        let beside = paths::marked(path, kind);
        OutputFile::create(&beside)?.complete(toml.as_bytes())?;
        notes::remark(format_args!("The {kind} workload is kept in {}.", beside.display()));
    }
    Ok(())
}
