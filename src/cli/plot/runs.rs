//! Plots of runs that are made for them.

use oll_core::internal::Resizable;

use super::{Arguments, Given, Kind, Outcome};
use crate::{
    Error, Placement, Registry, Result, SlotArray,
    config::{Steps, Variant},
    message::bad_input,
    output::{console, paths},
    plot::{self, Density, Timeline},
    run::{Observer, Run, Step},
    system::signals,
};

struct Watch {
    timeline: Timeline,
    density: Option<Density>,
    last_step: u64,
}

impl Observer for Watch {
    fn wants_moves(&self) -> bool {
        self.density.as_ref().is_some_and(Density::wants_moves)
    }

    fn prefilled(&mut self, array: &SlotArray, moves: &[Placement]) -> Result<()> {
        self.density.iter_mut().try_for_each(|density| density.prefilled(array, moves))
    }

    fn stepped(&mut self, step: &Step, list: &Resizable) -> Result<()> {
        match &mut self.density {
            Some(density) => density.stepped(step, list),
            None => self.timeline.stepped(step, list),
        }
    }

    fn last_step(&self) -> u64 {
        self.last_step
    }
}

pub(super) fn draw(arguments: &Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    let kind = arguments.kind.unwrap_or(Kind::Density);
    if kind.is_cost() {
        return Err(bad_input!("that kind of plot needs a sweep to read"));
    }
    arguments.admit(kind, given)?;
    let default = [Variant::named("skiplist")];
    let variants = if arguments.algorithm.is_empty() { &default } else { &arguments.algorithm[..] };
    let contenders = arguments.params.contenders(variants, &arguments.input.settings, registry)?;
    let runs = arguments
        .input
        .specs(contenders, &arguments.reading, registry)?
        .into_iter()
        .map(|spec| Run::instrumented(spec, |options| options.by_level |= kind == Kind::Levels))
        .collect::<Result<Vec<_>>>()?;
    runs.iter().try_for_each(|run| run.ensure_memory(false))?;
    let scenario = &runs[0].scenario;
    let steps = arguments.steps.unwrap_or(Steps::ALL);
    let window = steps.within(scenario.sizes.updates)?;
    let watches = runs.iter().map(|run| Watch {
        timeline: Timeline::new(&run.label().to_string(), steps),
        density: (kind == Kind::Density).then(|| Density::new(run, window.clone(), arguments.log_slots)),
        last_step: window.end,
    });
    let watches: Vec<Watch> = watches.collect();
    let algorithms: Vec<String> = runs.iter().map(|run| paths::slug(run.contender.algorithm.name())).take(4).collect();
    let default = format!("{}-{}-{}.svg", kind.name(), algorithms.join("-"), paths::slug(&scenario.name));
    let picture = arguments.picture(default.into())?;

    signals::defer();
    let progress = console::progress_bar(window.end * runs.len() as u64);
    let mut timelines = Vec::new();
    let mut densities = Vec::new();
    for (run, mut watch) in runs.iter().zip(watches) {
        watch.timeline.summary = Some(run.execute(&mut watch, &progress)?);
        if signals::received() {
            return Err(Error::Interrupted);
        }
        timelines.push(watch.timeline);
        densities.extend(watch.density);
    }
    drop(progress);
    if densities.iter().all(Density::is_small) {
        given.warn_of(&["log-slots", "densities"], "except on the density of an array too large to draw slot by slot");
    }
    let title = plot::caption(&mut timelines, registry);
    picture.save(match kind {
        Kind::Density => {
            plot::array_over_time(&title, densities.into_iter().zip(&timelines).collect(), &arguments.densities)?
        }
        _ => kind.timelines(&title, &timelines)?,
    })
}
