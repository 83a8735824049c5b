//! One HTML page that steps through runs. Its script only draws the frames that were recorded here.

mod frame;
mod frame_recorder;
mod sentence;

use frame_recorder::FrameRecorder;
use indicatif::{HumanCount, ProgressBar};
use serde_json::json;

use crate::{
    Error, Result,
    config::Steps,
    message::bad_input,
    run::Run,
    system::{memory, signals},
};

/// Beyond these a browser is slow to open the page.
const MAX_STEPS: u64 = 5000;
const MAX_BYTES: usize = 24 << 20;
const MAX_RUNS: usize = 4;

/// The runs share a scenario. Each frame shows at most `width` slots.
pub(crate) fn page(runs: &[Run], steps: Steps, width: u64, progress: &ProgressBar) -> Result<String> {
    let scenario = &runs[0].scenario;
    let epsilon = runs[0].settings.epsilon();
    let window = steps.within(scenario.sizes.updates)?;
    let too_big = |fitting: u64| {
        bad_input!(
            "a page of {} steps would be too big; show a part of the run, such as --steps {}..{}, or lower --n or --slots",
            HumanCount(window.end - window.start),
            window.start + 1,
            window.start + fitting.max(1)
        )
    };
    if runs.len() > MAX_RUNS {
        return Err(bad_input!("a page shows at most {MAX_RUNS} algorithms"));
    } else if window.is_empty() {
        return Err(bad_input!("the run has no update to show"));
    } else if window.end - window.start > MAX_STEPS {
        return Err(too_big(200));
    }

    progress.set_length(window.end * runs.len() as u64);
    let mut shown = Vec::new();
    for run in runs {
        let arrivals = scenario.sizes.prefill as u64 + window.end;
        memory::ensure(run.memory_to_start(true) + 16 * arrivals, &run.task())?;
        let mut recorder = FrameRecorder::new(&run.contender.algorithm, window.clone(), width, MAX_BYTES / runs.len());
        run.execute(&mut recorder, progress)?;
        if signals::received() {
            return Err(Error::Interrupted);
        } else if recorder.is_full() {
            return Err(too_big(recorder.frames.len() as u64 / 2));
        }
        let name = json!(run.label());
        let about = json!(run.contender.algorithm.about());
        shown.push(format!("{{\"name\":{name},\"about\":{about},\"frames\":[\n{}]}}", recorder.frames.join(",\n")));
    }

    let names: Vec<String> = runs.iter().map(|run| run.label().to_string()).collect();
    let title = format!("{} on {}", names.join(" and "), scenario.name);
    let n = HumanCount(scenario.sizes.capacity as u64);
    let updates = HumanCount(scenario.sizes.updates);
    let mut settings = format!("N = {n}, ε = {epsilon}, seed {}, {updates} updates.", scenario.seed);
    if runs.len() > 1 && !scenario.input.is_oblivious() {
        settings += " This workload reads the layout, so each algorithm meets updates of its own.";
    }
    // No name can then close the element that holds the data.
    let data = format!("[{}]", shown.join(",")).replace('<', "\\u003c");
    let parts = [
        ("title", &*html_escape::encode_text(&title)),
        ("settings", &settings),
        ("style", concat!("<style>\n", include_str!("page.css"), "</style>")),
        (
            "script",
            concat!("<script type=\"module\">\n", include_str!("picture.js"), include_str!("controls.js"), "</script>"),
        ),
        ("data", &data),
    ];
    let filled = include_str!("page.html").split("%%").enumerate().map(|(index, piece)| {
        parts.iter().find(|(name, _)| index % 2 == 1 && *name == piece).map_or(piece, |&(_, text)| text)
    });
    Ok(filled.collect())
}
