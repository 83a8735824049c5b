//! `-h`: the flags that most people need, on one screen. `--help` has them all.

use clap::{Arg, Command};

/// A flag, without its dashes, and what it does in one line.
type Brief = (&'static str, &'static str);

struct Screen {
    command: &'static str,
    about: &'static str,
    /// In the order in which they are shown.
    flags: &'static [Brief],
}

const ALGORITHM: Brief = ("algorithm", "One of `oll list`");
const ALGORITHMS: Brief = ("algorithm", "Which of `oll list`, with commas");
const WORKLOAD: Brief = ("workload", "One of `oll list`, or a TOML file");
const REPLAY: Brief = ("replay", "Or a file of your own keys or edits");
const KEY: Brief = ("key", "The file's column of keys");
const N: Brief = ("n", "The most keys at once, such as 1e6");
const EPSILON: Brief = ("epsilon", "Spare slots per key, in (0, 1]");
const SEED: Brief = ("seed", "The seed [default: 1]");
const GROWTH: Brief = ("growth", "Start small, and grow by this factor");
const MEASURE: Brief = ("measure", "What to go by [default: writes]");
const JOBS: Brief = ("jobs", "Runs at once [default: one per core]");
const JSON: Brief = ("json", "Print JSON");

const SCREENS: [Screen; 12] = [
    Screen {
        command: "simulate",
        about: "Run one algorithm, and write a trace of every update",
        flags: &[
            ALGORITHM,
            WORKLOAD,
            REPLAY,
            N,
            EPSILON,
            SEED,
            GROWTH,
            ("out", "The trace's file"),
            ("no-trace", "Write no trace"),
            JSON,
            KEY,
        ],
    },
    Screen {
        command: "compare",
        about: "Run algorithms on the same updates, and rank them",
        flags: &[
            ALGORITHMS,
            WORKLOAD,
            REPLAY,
            N,
            EPSILON,
            ("seeds", "How many seeds"),
            GROWTH,
            ("out", "Also save the table"),
            JSON,
            KEY,
        ],
    },
    Screen {
        command: "search",
        about: "Look for the workload that is worst for an algorithm",
        flags: &[
            ("algorithm", "The one to attack"),
            ("against", "Go by the ratio to this one"),
            N,
            EPSILON,
            ("budget", "How long to look"),
            ("out", "Where the workload goes"),
        ],
    },
    Screen {
        command: "explain",
        about: "Write an HTML page that steps through a run",
        flags: &[
            ALGORITHMS,
            WORKLOAD,
            REPLAY,
            N,
            EPSILON,
            ("steps", "The steps to show, such as 100..200"),
            ("out", "The page's file"),
            KEY,
        ],
    },
    Screen {
        command: "export",
        about: "Write a workload's updates, by rank, to a file",
        flags: &[WORKLOAD, REPLAY, N, SEED, ("out", "The file"), KEY],
    },
    Screen {
        command: "inspect",
        about: "Show how a file of keys or edits is read",
        flags: &[
            JSON,
            KEY,
            ("key-type", "How the keys are compared"),
            ("op", "The column that says insert or delete"),
            ("delimiter", "What separates the cells"),
        ],
    },
    Screen {
        command: "sweep",
        about: "Run a grid of experiments; run it again to resume",
        flags: &[
            ("out", "The sweep's folder"),
            JOBS,
            ("memory", "The most memory to use"),
            ("shard", "Make only a part, such as 0/3"),
        ],
    },
    Screen { command: "merge", about: "Join the folders of a sweep's shards", flags: &[("out", "The joined folder")] },
    Screen {
        command: "plot",
        about: "Draw a sweep, traces or runs, as SVG, PNG or PDF",
        flags: &[
            ALGORITHMS,
            ("workload", "Only this workload"),
            EPSILON,
            ("x", "What runs along the x axis"),
            MEASURE,
            ("out", "The picture's file"),
        ],
    },
    Screen {
        command: "report",
        about: "Write an HTML page or a table for a sweep",
        flags: &[
            ("out", "The page [default: DIR/report.html]"),
            ("table", "A table, as .tex, .md or .csv"),
            ALGORITHMS,
            MEASURE,
            ("baseline", "Give ratios to this algorithm"),
        ],
    },
    Screen {
        command: "claims",
        about: "Test the paper's claims; it takes two or three minutes",
        flags: &[("max-n", "The largest N"), ("seeds", "How many seeds"), ("claim", "Only these claims"), JOBS, JSON],
    },
    Screen { command: "list", about: "Show the algorithms, parameters and workloads", flags: &[JSON] },
];

/// Moves all that does not fit the command's screen to its `--help`.
pub(super) fn shorten(command: Command) -> Command {
    let Some(screen) = SCREENS.iter().find(|screen| screen.command == command.get_name()) else { return command };
    let about = command.get_long_about().or(command.get_about()).cloned().unwrap_or_default();
    let examples = command.get_after_help().cloned().unwrap_or_default().to_string();
    let example = examples.lines().nth(1).unwrap_or_default();
    command
        .long_about(about)
        .about(screen.about)
        .after_help(format!("Example:\n{example}\n--help has every flag, and more examples."))
        .after_long_help(examples)
        .mut_args(|argument| shorten_flag(argument, screen.flags))
}

fn shorten_flag(argument: Arg, shown: &[Brief]) -> Arg {
    let Some(name) = argument.get_long() else { return argument };
    let Some(place) = shown.iter().position(|(flag, _)| *flag == name) else {
        let after_the_shown = shown.len() + argument.get_display_order();
        return argument.hide_short_help(true).display_order(after_the_shown);
    };
    let whole = argument.get_long_help().or(argument.get_help()).cloned().unwrap_or_default();
    argument.long_help(whole).help(shown[place].1).display_order(place)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Registry;

    const LINES: usize = 24;

    #[test]
    fn each_short_help_fits_a_screen_and_the_long_one_has_every_flag() {
        let mut root = super::super::definition(&Registry::builtin()).term_width(80);
        root.build();
        let commands = root.get_subcommands().filter(|command| command.get_name() != "help").chain([&root]);
        for mut command in commands.cloned() {
            let (short, long) = (command.render_help().to_string(), command.render_long_help().to_string());
            assert!(short.lines().count() <= LINES, "{short}");
            for flag in command.get_arguments().filter(|flag| !flag.is_hide_set()).filter_map(Arg::get_long) {
                assert!(long.contains(&format!("--{flag}")), "{flag}");
            }
            let screen = SCREENS.iter().find(|screen| screen.command == command.get_name());
            for (flag, _) in screen.iter().flat_map(|screen| screen.flags) {
                assert!(short.contains(&format!("--{flag}")), "{flag} in {short}");
            }
        }
    }
}
