//! `oll completions` and `oll man`.

use std::path::PathBuf;

use clap::Command;
use clap_mangen::Man;

use super::Outcome;
use crate::{
    Result,
    output::{self, paths},
};

/// Print a script that completes commands and flags in your shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  oll completions bash > oll.bash")]
pub(super) struct CompletionsArguments {
    /// The shell
    shell: clap_complete::Shell,
}

/// Print the man page, or save one for each command
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll man > oll.1
  oll man --out man1")]
pub(super) struct ManArguments {
    /// The folder for oll.1, oll-simulate.1 and the rest
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn completions(arguments: &CompletionsArguments, mut root: Command) -> Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut root, "oll", &mut script);
    Ok(Outcome::text(String::from_utf8_lossy(&script)))
}

pub(super) fn man(arguments: &ManArguments, root: Command) -> Result<Outcome> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    let render = |page: Man| {
        let mut roff = Vec::new();
        page.render(&mut roff).expect("memory takes every byte");
        String::from_utf8_lossy(&roff).into_owned()
    };
    let Some(folder) = &arguments.out else { return Ok(Outcome::text(render(Man::new(root)))) };
    paths::create_folder(folder)?;
    for command in std::iter::once(&root).chain(root.get_subcommands()) {
        let page = Man::new(command.clone());
        output::save(&folder.join(page.get_filename()), render(page).as_bytes())?;
    }
    Ok(Outcome::saved(folder))
}
