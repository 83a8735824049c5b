//! Arithmetic on N, the prefill and a workload's parameters: `N/2`, `0.9*N`, `2 sqrt(N)`, `N^0.8`, `N - prefill`.

mod parse;

use std::{collections::BTreeMap, fmt, str::FromStr};

use rust_decimal::{Decimal, prelude::ToPrimitive};

use super::Count;
use crate::{
    Error, Result,
    input::quoted,
    message::{bad_input, names},
};

/// The words of the language itself, which no parameter may be called.
pub(crate) const RESERVED: [&str; 5] = ["n", "prefill", "sqrt", "log", "log2"];
/// A power is rounded to so many digits, so that one which is whole on paper, such as 1024^0.8, comes out whole.
const POWER_DIGITS: u32 = 13;

/// A workload's parameters. Their own formulas name none.
pub(crate) type Params = BTreeMap<String, Formula>;

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    text: String,
    sum: Vec<Term>,
}

#[derive(Clone, Debug)]
struct Term {
    is_negative: bool,
    size: Node,
}

#[derive(Clone, Debug)]
enum Node {
    Number(Decimal),
    Capacity,
    Prefill,
    Parameter(String),
    Sum(Vec<Term>),
    Root(Box<Node>),
    /// To base 2.
    Log(Box<Node>),
    Product(Box<[Node; 2]>),
    Quotient(Box<[Node; 2]>),
    Power(Box<[Node; 2]>),
}

/// What the names in a formula stand for.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub capacity: usize,
    /// `None` while the prefill itself is worked out.
    pub prefill: Option<usize>,
    pub params: &'a Params,
}

impl Node {
    fn children(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Capacity | Self::Prefill | Self::Parameter(_) => Vec::new(),
            Self::Sum(terms) => terms.iter().map(|term| &term.size).collect(),
            Self::Root(inner) | Self::Log(inner) => vec![inner],
            Self::Product(pair) | Self::Quotient(pair) | Self::Power(pair) => pair.iter().collect(),
        }
    }

    /// `None` if it is too large, or not defined. Decimals keep `0.07N` exact.
    fn value(&self, scope: Scope) -> Option<Decimal> {
        let real = |node: &Self| node.value(scope)?.to_f64();
        match self {
            Self::Number(number) => Some(*number),
            Self::Capacity => Some(scope.capacity.into()),
            Self::Prefill => scope.prefill.map(Decimal::from),
            Self::Parameter(name) => add_up(&scope.params.get(name)?.sum, |size| size.value(scope)),
            Self::Sum(terms) => add_up(terms, |size| size.value(scope)),
            Self::Root(inner) => real(inner)?.sqrt().try_into().ok(),
            Self::Log(inner) => libm::log2(real(inner)?).try_into().ok(),
            Self::Product(pair) => pair[0].value(scope)?.checked_mul(pair[1].value(scope)?),
            // At N = 1 the logarithm is 0, and `N/log N` must still have a value.
            Self::Quotient(pair) if matches!(pair[1], Self::Log(_)) => {
                pair[0].value(scope)?.checked_div(pair[1].value(scope)?.max(Decimal::ONE))
            }
            Self::Quotient(pair) => pair[0].value(scope)?.checked_div(pair[1].value(scope)?),
            Self::Power(pair) => {
                let power = Decimal::try_from(libm::pow(real(&pair[0])?, real(&pair[1])?)).ok()?;
                power.round_sf(POWER_DIGITS)
            }
        }
    }
}

fn add_up(terms: &[Term], value: impl Fn(&Node) -> Option<Decimal>) -> Option<Decimal> {
    terms.iter().try_fold(Decimal::ZERO, |sum, term| {
        let size = value(&term.size)?;
        if term.is_negative { sum.checked_sub(size) } else { sum.checked_add(size) }
    })
}

impl Formula {
    /// The numbers that are written with this letter right after them.
    pub(crate) fn numbers_before<'a>(&'a self, letter: &'a str) -> impl Iterator<Item = &'a str> {
        let words = self.text.split(|other: char| !other.is_alphanumeric() && !"._,".contains(other));
        words.filter_map(move |word| word.strip_suffix(letter)).filter(|number| {
            number.starts_with(|first: char| first.is_ascii_digit() || first == '.')
                && number.ends_with(|last: char| last.is_ascii_digit())
        })
    }

    fn nodes(&self) -> Vec<&Node> {
        let mut nodes: Vec<&Node> = self.sum.iter().map(|term| &term.size).collect();
        let mut next = 0;
        while let Some(node) = nodes.get(next) {
            nodes.extend(node.children());
            next += 1;
        }
        nodes
    }

    /// The parameters that it names.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes()
            .into_iter()
            .filter_map(|node| if let Node::Parameter(name) = node { Some(name.as_str()) } else { None })
    }

    pub(crate) fn check_names(&self, params: &Params) -> Result<()> {
        match self.names().find(|&name| !params.contains_key(name)) {
            None => Ok(()),
            Some(_) if params.is_empty() => Err(parse::refusal(&self.text)),
            Some(name) => Err(names::unknown("parameter", name, params.keys().map(String::as_str))),
        }
    }

    /// Where a count is due, a bare number with a fraction is a mistake, and is not rounded.
    pub(crate) fn check_whole(&self) -> Result<()> {
        match &self.sum[..] {
            [Term { size: Node::Number(_), .. }] => self.text.parse::<Count>().map(drop),
            _ => Ok(()),
        }
    }

    /// Its whole value, if that is the same at every size.
    pub(crate) fn constant(&self) -> Option<u64> {
        let varies =
            self.nodes().iter().any(|node| matches!(node, Node::Capacity | Node::Prefill | Node::Parameter(_)));
        if varies { None } else { self.whole(Scope { capacity: 1, prefill: None, params: &Params::new() }).ok() }
    }

    /// Each term is rounded down, so `N - N/2` is what `N/2` leaves.
    pub(crate) fn whole(&self, scope: Scope) -> Result<u64> {
        let sum = add_up(&self.sum, |size| Some(size.value(scope)?.floor())).ok_or_else(|| self.undefined(scope))?;
        sum.to_u64().ok_or_else(|| bad_input!("{} comes to {sum} at n = {}", quoted(&self.text), scope.capacity))
    }

    pub(crate) fn real(&self, scope: Scope) -> Result<f64> {
        let sum = add_up(&self.sum, |size| size.value(scope)).ok_or_else(|| self.undefined(scope))?;
        // By way of its digits, a decimal becomes the same double as it would in TOML.
        sum.to_string().parse().map_err(|_| self.undefined(scope))
    }

    fn undefined(&self, scope: Scope) -> Error {
        let names_prefill = |formula: &Self| formula.nodes().iter().any(|node| matches!(node, Node::Prefill));
        let mut params = self.names().filter_map(|name| scope.params.get(name));
        if scope.prefill.is_none() && (names_prefill(self) || params.any(names_prefill)) {
            return bad_input!("the prefill cannot depend on itself");
        }
        bad_input!("{} is too large, or has no value, at n = {}", quoted(&self.text), scope.capacity)
    }

    /// With spaces only between words, so that a run's identity does not hang on the others.
    pub(crate) fn compact(&self) -> String {
        let mut compact = String::new();
        for word in self.text.split_whitespace() {
            if compact.ends_with(char::is_alphabetic) && word.starts_with(char::is_alphanumeric) {
                compact.push(' ');
            }
            compact += word;
        }
        compact
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        Ok(Self { text: text.to_owned(), sum: parse::parse(text)? })
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
