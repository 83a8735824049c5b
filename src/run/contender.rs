//! An algorithm with its parameters: one row of a ranking.

use oll_core::internal::{Options, Recipe, Rule};

use super::{Input, Label, RunSettings, Setting};
use crate::{
    Descriptor, Parameter, Registry, Result, Settings,
    config::{Values, Variant, parse_value},
    message::{bad_input, names},
    system::notes,
};

/// What stands before the leaders in a name such as `paced:pma+steady`.
const PACED_BY: &str = "paced:";

#[derive(Clone)]
pub(crate) struct Contender {
    pub algorithm: Descriptor,
    /// Only those that differ from their defaults.
    pub params: Values,
    /// The settings that are part of its label.
    pub own: RunSettings,
    /// How it was named.
    pub asked: Variant,
}

impl Contender {
    pub(crate) fn new(algorithm: &Descriptor) -> Self {
        Self {
            algorithm: algorithm.clone(),
            params: Values::new(),
            own: RunSettings::default(),
            asked: Variant::named(algorithm.name()),
        }
    }

    /// Looks a variant's name up, and reads its values.
    pub(crate) fn of(variant: &Variant, registry: &Registry) -> Result<Self> {
        // A user's own algorithm may have a name that looks like a variant.
        if let Ok(algorithm) = registry.get(&variant.to_string()) {
            return Ok(Self::new(algorithm));
        }
        if let Some((first, rest)) = variant.name.split_once(' ')
            && registry.get(&variant.name).is_err()
            && registry.get(first).is_ok()
        {
            return Err(bad_input!("{first}: a parameter is written NAME=VALUE, such as kappa=16, but is `{rest}`"));
        }
        let mut contender = Self { asked: variant.clone(), ..Self::new(&find_algorithm(&variant.name, registry)?) };
        for (name, text) in variant.values() {
            contender.set(name, text).map_err(|error| error.at(&variant.name))?;
        }
        Ok(contender)
    }

    /// The algorithm that an adversary is to be aimed at.
    pub(crate) fn target(variant: &Variant, registry: &Registry) -> Result<Self> {
        let target = Self::of(variant, registry)?;
        if target.algorithm.takes_values() {
            return Err(bad_input!("an adversary cannot be aimed at a program that is told the keys' values"));
        }
        let setting = target.own.given().find(|setting| setting.name != "growth");
        match setting {
            Some(setting) => Err(bad_input!("an adversary cannot be aimed at a run with `{}`", setting.name)),
            None => Ok(target),
        }
    }

    /// Whether a name after this algorithm's is that of a setting, and not of a parameter.
    fn means(&self, name: &str, setting: &Setting) -> bool {
        let is_programs = setting.yields_to_programs && self.algorithm.takes_any_parameter();
        let is_parameter = is_programs || self.algorithm.find_parameter(name).is_some();
        name.strip_prefix("--") == Some(setting.name) || name == setting.name && !is_parameter
    }

    pub(crate) fn was_named_with(&self, setting: &Setting) -> bool {
        self.asked.values().any(|(name, _)| self.means(name, setting))
    }

    fn set(&mut self, name: &str, text: &str) -> Result<()> {
        match Setting::in_labels().find(|setting| self.means(name, setting)) {
            Some(setting) if setting.acts_on(&self.algorithm) => setting.set(&mut self.own, text),
            Some(setting) => {
                let why = setting.why_idle(std::slice::from_ref(self), &[]).unwrap_or_default();
                Err(bad_input!("it has no `{name}`, since {why}"))
            }
            None => self.admit(name, parse_value(name, text)?),
        }
    }

    /// Declares a parameter, if its algorithm takes any and has none of this name.
    pub(crate) fn allow(&mut self, name: &str) -> Result<()> {
        if !self.algorithm.takes_any_parameter() || self.algorithm.find_parameter(name).is_some() {
            return Ok(());
        }
        if ["n", "slots", "seed", "prefill"].contains(&name) || name.is_empty() || name.contains(char::is_whitespace) {
            return Err(bad_input!(
                "a program's parameter is one word, and none of n, slots, seed and prefill, but is `{name}`"
            ));
        }
        // No value is its default, so each is part of the label.
        self.algorithm = self.algorithm.clone().parameter(Parameter::new(names::lasting(name), f64::NAN, ""));
        Ok(())
    }

    fn admit(&mut self, name: &str, value: f64) -> Result<()> {
        self.allow(name)?;
        let parameter = names::parameter(name, self.algorithm.parameters())?;
        parameter.admit(value)?;
        if parameter.is_default(value) {
            self.params.remove(name);
        } else {
            self.params.insert(name.to_owned(), value);
        }
        Ok(())
    }

    /// Sets a parameter that was given for several algorithms, unless this one was named with its own value.
    pub(crate) fn share_param(&mut self, name: &str, value: f64) -> Result<()> {
        if self.asked.sets(name) {
            Ok(())
        } else {
            self.admit(name, value).map_err(|error| error.at(self.algorithm.name()))
        }
    }

    /// Likewise for the settings that are part of a label, as far as they act on this algorithm.
    pub(crate) fn share_settings(&mut self, shared: &RunSettings) -> Result<()> {
        for setting in Setting::in_labels() {
            let is_open = setting.acts_on(&self.algorithm) && setting.get(&self.own).is_none();
            if let Some(text) = setting.get(shared).filter(|_| is_open) {
                setting.set(&mut self.own, &text)?;
            }
        }
        Ok(())
    }

    /// Warns of each parameter that it has, and does not use.
    pub(crate) fn warn_of_idle(&self) {
        let algorithm = self.algorithm.name();
        for name in self.params.keys() {
            if self.own.growth.is_none() && self.algorithm.find_parameter(name).is_some_and(Parameter::is_for_resizes) {
                notes::warn(format_args!("`{name}` has no effect on {algorithm} without a growth"));
            } else if Setting::in_labels().any(|setting| setting.yields_to_programs && setting.name == name) {
                notes::remark(format_args!(
                    "`{name}` is passed to {algorithm} as a parameter; the setting is written --{name}"
                ));
            }
        }
        if self.algorithm.takes_batches() && self.own.batch.is_none() {
            notes::warn(format_args!("--program-batches has no effect on {algorithm} without --batch"));
        }
        for (name, _) in self.asked.values() {
            if self.algorithm.find_parameter(name).is_some_and(|parameter| !parameter.has_effect()) {
                notes::warn(format_args!("`{name}` has no effect on {}", self.algorithm.name()));
            }
        }
    }

    /// Refuses an input that it cannot run on.
    pub(crate) fn ensure_suits(&self, input: &Input) -> Result<()> {
        if self.algorithm.takes_values() && !input.is_oblivious() {
            return Err(bad_input!(
                "`{}` reads the layout, and --program-values needs an oblivious input, whose keys are known in advance",
                input.name()
            ));
        }
        if self.algorithm.takes_batches() && self.own.batch.is_some() && !input.is_oblivious() {
            return Err(bad_input!(
                "`{}` reads the layout after each update, and with --program-batches there is one only after each batch",
                input.name()
            ));
        }
        if self.own.prediction_error.is_some() && !input.is_oblivious() {
            let name = input.name();
            return Err(bad_input!(
                "`{name}` reads the layout, so its keys have no final ranks for `prediction_error`"
            ));
        }
        Ok(())
    }

    /// Whether it is the user's, under the name of a built-in algorithm.
    pub(crate) fn is_namesake(&self) -> bool {
        super::namesakes::is_namesake(&self.algorithm)
    }

    /// What tells its code from another's of the same name. Even code that is not known is not a built-in algorithm's.
    pub(crate) fn code(&self) -> Option<&str> {
        self.algorithm.identity().or(self.is_namesake().then_some("own"))
    }

    /// Whether its predictions come from an input's training rows, where it has any.
    pub(crate) fn learns(&self) -> bool {
        self.algorithm.takes_predictions() && self.own.prediction_error.is_none()
    }

    /// How its list is made, in a run with these settings and this N.
    pub(super) fn recipe(&self, settings: &RunSettings, capacity: usize, options: Options) -> Recipe {
        let growth = self.own.growth.or(settings.growth).filter(|_| self.algorithm.label_space().is_none());
        Recipe {
            algorithm: self.algorithm.clone(),
            params: self.params.clone(),
            epsilon: settings.epsilon().at(capacity),
            seed: settings.seed().0,
            options,
            rule: growth.map_or(Rule::Fixed(capacity), |factor| Rule::Growing { factor, most_keys: capacity }),
        }
    }

    /// As in `skiplist kappa=16`.
    pub(crate) fn label(&self) -> Label {
        Label::new(self.algorithm.name(), &self.params, |setting| setting.get(&self.own))
    }
}

/// An algorithm's name, and those of any leaders in it.
pub(crate) fn parts_of_name(name: &str) -> impl Iterator<Item = &str> {
    [name].into_iter().chain(name.strip_prefix(PACED_BY).into_iter().flat_map(|leaders| leaders.split('+')))
}

/// Warns of each program that is none of these algorithms, nor leads one.
pub(crate) fn warn_of_unused_programs<'a>(registry: &Registry, used: impl Iterator<Item = &'a str>) {
    let used: Vec<&str> = used.flat_map(parts_of_name).collect();
    for program in registry.iter().filter(|algorithm| algorithm.is_program() && !used.contains(&algorithm.name())) {
        let name = program.name();
        notes::warn(format_args!(
            "the program {name} is not used; to measure it, name it as an algorithm, as in --algorithm {name}"
        ));
    }
}

/// One of the registry, or `paced` with leaders of it, as in `paced:pma+steady`.
fn find_algorithm(name: &str, registry: &Registry) -> Result<Descriptor> {
    let Some(leaders) = name.strip_prefix(PACED_BY).filter(|_| registry.get(name).is_err()) else {
        return names::algorithm(name, registry).cloned();
    };
    let leaders = leaders.split('+').map(|leader| names::algorithm(leader, registry)).collect::<Result<Vec<_>>>()?;
    Descriptor::paced(names::lasting(name), leaders)
}

/// The algorithm that a text such as `pma grow=3` names, and the settings with its parameters and any growth.
///
/// # Errors
/// [`Error::Input`](crate::Error::Input) for a name or a value that is not known.
pub fn algorithm_named(text: &str, registry: &Registry, settings: Settings) -> Result<(Descriptor, Settings)> {
    let Contender { algorithm, params, own, .. } = Contender::of(&text.parse()?, registry)?;
    if let Some(setting) = own.given().find(|setting| setting.name != "growth") {
        return Err(bad_input!("`{}` is a setting of a run, which a list does not have", setting.name));
    }
    let settings = params.iter().fold(settings, |settings, (name, &value)| settings.param(name, value));
    Ok((algorithm, own.growth.into_iter().fold(settings, |settings, growth| settings.growth(growth.value()))))
}
