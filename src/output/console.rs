//! Text for a terminal, and the progress bar.

use std::{io, path::PathBuf};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::measure::Measure;
use crate::{Summary, message::printable, run::upper_levels, system::host};

/// A bar on standard error that counts updates. It shows only on a terminal, and leaves nothing behind.
pub(crate) fn progress_bar(updates: u64) -> ProgressBar {
    progress_in("updates", updates)
}

pub(crate) fn progress_in(unit: &str, total: u64) -> ProgressBar {
    if let Some(host) = host::current() {
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
        host.follow(&bar);
        return bar;
    }
    let style = ProgressStyle::with_template(&format!(
        "{{wide_bar}} {{percent:>3}}% of {{human_len}} {unit}{{msg}}, {{eta}} left"
    ));
    ProgressBar::new(total).with_style(style.expect("the template is valid")).with_finish(ProgressFinish::AndClear)
}

pub(crate) fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("the value has string keys only") + "\n"
}

/// The short table of `oll simulate`, with the files that were written.
pub(crate) fn describe(summary: &Summary, files: &[(&str, PathBuf)]) -> String {
    let params: Vec<String> =
        summary.params.iter().map(|(name, value)| format!("{name}={}", (value * 1e6).round() / 1e6)).collect();
    let causes = summary
        .writes_by_cause
        .iter()
        .map(|(cause, &writes)| format!("{cause} {:.1}%", 100.0 * writes as f64 / summary.writes.max(1) as f64));
    let count = HumanCount;
    let mut rows = vec![
        ("algorithm", format!("{} {}", summary.algorithm, params.join(" "))),
        ("workload", format!("{}, seed {}", summary.workload, summary.seed)),
        ("array", array(summary)),
        (
            "updates",
            format!(
                "{} ({} inserts, {} deletes) after a prefill of {}",
                count(summary.updates),
                count(summary.inserts),
                count(summary.deletes),
                count(summary.prefill)
            ),
        ),
        ("writes", format!("{}, of {} keys touched", count(summary.writes), count(summary.touched))),
        ("writes by cause", causes.collect::<Vec<_>>().join(", ")),
    ];
    rows.extend(Measure::all().filter_map(|measure| Some((measure.words(), measure.line(summary)?))));
    let heavy = summary.heavy_slack.map_or(String::new(), |slack| format!(" (heavy intervals {slack:.4})"));
    rows.extend(
        summary
            .program_values
            .map(|_| ("values", "the program was told how all keys sort, which reveals the future".to_owned())),
    );
    rows.extend(summary.min_slack.map(|slack| ("least slack", format!("{slack:.4}{heavy}"))));
    rows.extend(summary.phase_lived.zip(summary.phases_completed).map(|(lived, completed)| {
        (
            "phases",
            format!("heavy intervals live {:.1}% of theirs, and complete {:.1}%", 100.0 * lived, 100.0 * completed),
        )
    }));
    rows.extend(summary.level_cost().zip(summary.level_loss()).map(|(cost, loss)| {
        let levels = upper_levels(summary.n);
        (
            "per level",
            format!(
                "{cost:.1} writes per update, and {loss:.2}% of the relative slack lost, over levels {} to {}",
                levels.start(),
                levels.end()
            ),
        )
    }));
    rows.extend(
        summary
            .engine
            .as_ref()
            .map(|engine| ("engine", format!("{engine}, since the fast one cannot run this reading"))),
    );
    rows.extend(summary.predictions.as_ref().map(|_| match summary.prediction_error {
        Some(error) => ("predictions", format!("the true final ranks, with an error of up to {}", count(error))),
        None => ("predictions", format!("trained on {} rows", count(summary.train.unwrap_or_default()))),
    }));
    rows.extend(summary.content_verified.map(|_| ("final text", "verified from the array".to_owned())));
    rows.extend(
        summary
            .key_type
            .iter()
            .zip(summary.skipped_rows)
            .map(|(kind, skipped)| ("keys", format!("{kind}, {} rows skipped", count(skipped)))),
    );
    let pipe =
        if summary.is_of_program() { ", which includes every exchange with the program over a pipe" } else { "" };
    rows.push(("time", format!("{:.2} s{pipe}", summary.seconds)));
    rows.extend(files.iter().map(|(what, path)| (*what, path.display().to_string())));
    rows.iter().map(|(name, value)| format!("{name:<18} {}\n", printable(value.trim_end()))).collect()
}

fn array(run: &Summary) -> String {
    let (n, slots) = (HumanCount(run.n), HumanCount(run.slots));
    if run.sizes_itself.is_some() {
        return format!(
            "n = {n}; it sizes itself: {} resizes, up to {slots} slots",
            HumanCount(run.resizes.unwrap_or(0))
        );
    }
    match run.growth.zip(run.resizes) {
        Some((growth, resizes)) => {
            format!(
                "n = {n}, ε = {}, growth {growth}: {} resizes, up to {slots} slots",
                run.epsilon,
                HumanCount(resizes)
            )
        }
        None => format!("n = {n}, ε = {}, {slots} slots", run.epsilon),
    }
}

/// Whether standard error is a terminal.
pub(crate) fn is_watched() -> bool {
    io::IsTerminal::is_terminal(&io::stderr())
}

/// Whether standard error goes to a file or a pipe, where lines must stand in for a progress bar.
pub(crate) fn is_logged() -> bool {
    !is_watched() && host::current().is_none()
}
