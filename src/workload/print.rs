//! A program as the text of its file.

use std::fmt::{self, Display, Formatter};

use super::{At, Follow, PLACES, Phase, Program, Step, Until};
use crate::config::Formula;

/// A plain number is bare, and any other formula is quoted.
fn value(formula: &Formula) -> String {
    let text = formula.to_string();
    let is_plain = text.parse::<f64>().is_ok_and(|number| number.to_string() == text);
    if is_plain { text } else { toml::Value::from(text).to_string() }
}

fn line(formatter: &mut Formatter, key: &str, formula: &Option<Formula>) -> fmt::Result {
    formula.iter().try_for_each(|formula| writeln!(formatter, "{key} = {}", value(formula)))
}

impl Display for Program {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        line(formatter, "prefill", &self.prefill)?;
        line(formatter, "updates", &self.updates)?;
        if !self.params.is_empty() {
            writeln!(formatter, "\n[params]")?;
        }
        for (name, formula) in &self.params {
            let key = if name.is_ascii() { name.clone() } else { format!("\"{name}\"") };
            writeln!(formatter, "{key} = {}", value(formula))?;
        }
        self.phases.iter().try_for_each(|phase| write!(formatter, "\n[[phase]]\n{phase}"))
    }
}

impl Display for Phase {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        line(formatter, "updates", &self.updates)?;
        if let Some(until) = self.until {
            writeln!(formatter, "until = \"{}\"", if until == Until::Full { "full" } else { "empty" })?;
        }
        if self.skips {
            writeln!(formatter, "skip = true")?;
        }
        let key = if self.is_mix { "mix" } else { "pattern" };
        match &self.steps[..] {
            [only] => writeln!(formatter, "{key} = [{only}]"),
            steps => writeln!(
                formatter,
                "{key} = [\n{}]",
                steps.iter().map(|step| format!("  {step},\n")).collect::<String>()
            ),
        }
    }
}

impl Display for Step {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        let at = self.at.as_ref().map(|at| match at {
            At::Share(share) => value(share),
            At::Named(place) => {
                format!("\"{}\"", PLACES.iter().find(|known| known.1 == *place).map_or("", |known| known.0))
            }
        });
        let follow =
            self.follow.map(|follow| if follow == Follow::Ascending { "\"ascending\"" } else { "\"descending\"" });
        let run = match self.run_lengths() {
            [] => None,
            [length] => Some(value(length)),
            ends => Some(format!("[{}]", ends.iter().map(value).collect::<Vec<_>>().join(", "))),
        };
        let keys = [
            ("at", at),
            ("rank", self.rank.as_ref().map(value)),
            ("reach", self.reach.as_ref().map(value)),
            ("follow", follow.map(str::to_owned)),
            ("stride", self.stride.as_ref().map(value)),
            ("streams", self.streams.as_ref().map(value)),
            ("run", run),
            ("weight", self.weight.as_ref().map(value)),
        ];
        write!(formatter, "{{ op = \"{}\"", self.op.name())?;
        for (key, value) in keys {
            if let Some(value) = value {
                write!(formatter, ", {key} = {value}")?;
            }
        }
        formatter.write_str(" }")
    }
}
