//! A name with values for its parameters, as in `skiplist kappa=16`.

use std::{fmt, str::FromStr};

use toml::{Table, Value};

use crate::{
    Error, Result,
    input::toml_file,
    message::bad_input,
    system::{limits, memory},
};

/// The values are text here. Whoever knows the name reads them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variant {
    pub name: String,
    values: Vec<(String, String)>,
}

impl Variant {
    pub(crate) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), values: Vec::new() }
    }

    /// With one more value, which replaces any earlier one of that name.
    pub(crate) fn with(mut self, name: &str, value: impl fmt::Display) -> Self {
        self = self.without(name);
        self.values.push((name.to_owned(), value.to_string()));
        self
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The same without one value.
    pub(crate) fn without(mut self, name: &str) -> Self {
        self.values.retain(|(known, _)| known != name);
        self
    }

    pub(crate) fn sets(&self, name: &str) -> bool {
        self.values().any(|(known, _)| known == name)
    }

    /// Reads an entry of a TOML file: a variant as text, or a table of a `name` and values.
    /// A list of values gives a variant for each.
    pub(crate) fn of_entry(entry: &Value) -> Result<Vec<Self>> {
        let mut table = toml_file::as_table(entry)?;
        let name: Option<String> = toml_file::take(&mut table, "name")?;
        name.ok_or_else(|| bad_input!("a table of parameters needs a `name`"))?.parse::<Self>()?.with_table(table)
    }

    /// With each choice of a table's values. They may also stand under `params`.
    pub(crate) fn with_table(self, mut table: Table) -> Result<Vec<Self>> {
        let nested: Table = toml_file::take(&mut table, "params")?.unwrap_or_default();
        let mut variants = vec![self];
        for (name, values) in table.into_iter().chain(nested) {
            let values =
                toml_file::texts(values).map_err(|_| bad_input!("{name} must be a number, or a list of them"))?;
            variants = Self::product(&variants, &name, &values)?;
        }
        Ok(variants)
    }

    /// Each variant with each value.
    pub(crate) fn product(variants: &[Self], name: &str, values: &[String]) -> Result<Vec<Self>> {
        let count = variants.len().saturating_mul(values.len());
        if count > limits::RUNS {
            return Err(limits::too_many_runs(format_args!("at least {count}")));
        }
        memory::ensure_records(count)?;
        let with_each =
            |variant: &Self| values.iter().map(|value| variant.clone().with(name, value)).collect::<Vec<_>>();
        Ok(variants.iter().flat_map(with_each).collect())
    }
}

/// The value of a parameter that is a number.
pub(crate) fn parse_value(name: &str, text: &str) -> Result<f64> {
    text.trim().parse().map_err(|_| bad_input!("{name} must be a number, but is `{text}`"))
}

/// The values are the last words that have an `=`. All before them is the name, spaces and all.
impl FromStr for Variant {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut name = text.trim();
        let mut values = Vec::new();
        while let Some((before, value)) = name.rsplit_once('=')
            && let Some((rest, parameter)) = before.trim_end().rsplit_once(char::is_whitespace)
        {
            values.push((parameter, value.trim()));
            name = rest.trim_end();
        }
        let mut variant = Self::named(name);
        for (parameter, value) in values.into_iter().rev() {
            if variant.sets(parameter) {
                return Err(bad_input!("`{}` gives {parameter} twice", text.trim()));
            }
            variant = variant.with(parameter, value);
        }
        Ok(variant)
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)?;
        self.values().try_for_each(|(name, value)| write!(formatter, " {name}={value}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_is_all_before_the_values() {
        let parsed = |text: &str| text.parse::<Variant>().unwrap();
        assert_eq!(parsed(" pma  grow = 3 nearest=1 "), Variant::named("pma").with("grow", 3).with("nearest", 1));
        assert_eq!(parsed("my file.toml rank=N - 1"), Variant::named("my file.toml").with("rank", "N - 1"));
        assert_eq!(parsed("k=2"), Variant::named("k=2"));
        assert!("pma grow=1 grow=2".parse::<Variant>().is_err());
    }
}
