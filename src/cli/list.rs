//! `oll list`.

use oll_core::internal::Options;
use serde_json::json;

use super::Outcome;
use crate::{
    Registry, Result,
    output::{console, group::distinct, table::Grid},
    run::Input,
    workload::Workload,
};

/// Show the algorithms, their parameters and the built-in workloads
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll list
  oll list --json")]
pub(super) struct Arguments {
    /// Print them as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, registry: &Registry) -> Result<Outcome> {
    let names = distinct(Workload::names().chain(registry.adversaries().map(|own| own.name())), |&name| name);
    let workloads = names.into_iter().map(|name| Input::named(name.as_ref(), registry)).collect::<Result<Vec<_>>>()?;
    let cpu = Options::new()?.cpu_name();
    let describe = if arguments.json { as_json } else { as_text };
    Ok(Outcome::text(describe(registry, &workloads, cpu)))
}

/// The name and the default of each of a workload's parameters.
fn defaults(input: &Input) -> Vec<(String, String)> {
    match input {
        Input::Workload(workload) => {
            workload.program.params.iter().map(|(name, value)| (name.clone(), value.to_string())).collect()
        }
        Input::Own(own) => {
            own.descriptor.parameters().iter().map(|known| (known.name().to_owned(), known.default_text())).collect()
        }
        _ => Vec::new(),
    }
}

fn params(input: &Input) -> Vec<serde_json::Value> {
    defaults(input).into_iter().map(|(name, default)| json!({ "name": name, "default": default })).collect()
}

fn as_text(registry: &Registry, workloads: &[Input], cpu: &str) -> String {
    let algorithms = registry.iter().flat_map(|algorithm| {
        let parameters = algorithm.parameters().iter().map(|parameter| {
            vec![
                format!("  {}", parameter.name()),
                format!("  {}; {}, default {}", parameter.about(), parameter.range_text(), parameter.default_text()),
            ]
        });
        std::iter::once(vec![algorithm.name().to_owned(), algorithm.about().to_owned()]).chain(parameters)
    });
    let workloads = workloads.iter().flat_map(|workload| {
        let parameters = defaults(workload)
            .into_iter()
            .map(|(name, default)| vec![format!("  {name}"), format!("  default {default}")]);
        std::iter::once(vec![workload.name().to_owned(), workload.about().to_owned()]).chain(parameters)
    });
    let algorithms = Grid::new(&["ALGORITHMS", ""], algorithms);
    let workloads = Grid::new(&["WORKLOADS", ""], workloads);
    format!("{}\n{}\nCPU path: {cpu}\n", algorithms.text(), workloads.text())
}

fn as_json(registry: &Registry, workloads: &[Input], cpu: &str) -> String {
    let algorithms = registry.iter().map(|algorithm| {
        let params = algorithm.parameters().iter().map(|parameter| {
            json!({ "name": parameter.name(), "about": parameter.about(), "range": parameter.range_text(), "default": parameter.default_text() })
        });
        json!({ "name": algorithm.name(), "about": algorithm.about(), "params": params.collect::<Vec<_>>() })
    });
    let workloads = workloads.iter().map(
        |workload| json!({ "name": workload.name(), "about": workload.about(), "oblivious": workload.is_oblivious(), "params": params(workload) }),
    );
    console::json(
        &json!({ "algorithms": algorithms.collect::<Vec<_>>(), "workloads": workloads.collect::<Vec<_>>(), "cpu": cpu }),
    )
}
