//! Reading a formula. A crate for arithmetic would know neither `4N` and `log N`, nor counts such as `100k`.

use rust_decimal::Decimal;

use super::{Node, Term};
use crate::{Error, Result, config::Count, input::quoted, message::bad_input};

/// No formula is longer, which also bounds how deep the parser goes.
const LONGEST: usize = 200;

pub(super) fn refusal(text: &str) -> Error {
    let forms = "write it like 1000, \"N/2\", \"4N\", \"N - prefill\", \"N^0.8\", \"sqrt(N)\" or \"log N\"";
    bad_input!("{} is not an amount; {forms}", quoted(text))
}

pub(super) fn parse(text: &str) -> Result<Vec<Term>> {
    let count = text.parse::<Count>();
    if let Ok(Count(count)) = count {
        return Ok(vec![Term { is_negative: false, size: Node::Number(count.into()) }]);
    }
    let mut parser = Parser { rest: text };
    let sum = if text.len() <= LONGEST { parser.sum() } else { None };
    match (sum, count) {
        (Some(sum), _) if parser.rest.trim().is_empty() => Ok(sum),
        // A number that is negative, or too large.
        (_, Err(error)) if text.parse::<f64>().is_ok() => Err(error),
        _ => Err(refusal(text)),
    }
}

/// Each method reads one part of the grammar, or gives `None` at a mistake.
struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Passes a sign, if it comes next.
    fn take(&mut self, sign: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(sign);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|letter| !is_part(letter)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn sum(&mut self) -> Option<Vec<Term>> {
        let mut terms = vec![Term { is_negative: false, size: self.product()? }];
        loop {
            let is_negative = self.take("-");
            if !is_negative && !self.take("+") {
                return Some(terms);
            }
            terms.push(Term { is_negative, size: self.product()? });
        }
    }

    fn product(&mut self) -> Option<Node> {
        let mut node = self.power()?;
        loop {
            let starts_factor = |letter: char| letter.is_alphabetic() || "(√".contains(letter);
            if self.take("/") {
                let divisor =
                    Some(self.power()?).filter(|divisor| !matches!(divisor, Node::Number(zero) if zero.is_zero()))?;
                node = Node::Quotient(Box::new([node, divisor]));
            } else if self.take("*") || self.rest.trim_start().starts_with(starts_factor) {
                node = Node::Product(Box::new([node, self.power()?]));
            } else {
                return Some(node);
            }
        }
    }

    fn power(&mut self) -> Option<Node> {
        let base = self.atom()?;
        if self.take("^") || self.take("**") { Some(Node::Power(Box::new([base, self.power()?]))) } else { Some(base) }
    }

    fn atom(&mut self) -> Option<Node> {
        if self.take("(") {
            let inner = self.sum()?;
            return self.take(")").then_some(Node::Sum(inner));
        } else if self.take("√") {
            return Some(Node::Root(Box::new(self.atom()?)));
        }
        self.rest = self.rest.trim_start();
        if !self.rest.starts_with(char::is_alphabetic) {
            return self.number().map(Node::Number);
        }
        let word = self.take_while(|letter| letter.is_alphanumeric() || letter == '_');
        Some(match word.to_lowercase().as_str() {
            "n" => Node::Capacity,
            "prefill" => Node::Prefill,
            "sqrt" => Node::Root(Box::new(self.atom()?)),
            "sqrtn" => Node::Root(Box::new(Node::Capacity)),
            "log" | "log2" | "log₂" => Node::Log(Box::new(self.atom()?)),
            "logn" | "log2n" | "log₂n" => Node::Log(Box::new(Node::Capacity)),
            _ => Node::Parameter(word.to_owned()),
        })
    }

    /// A decimal, or anything that is a count: `1e3`, `100k`, `1,000`, `1 000`.
    fn number(&mut self) -> Option<Decimal> {
        let start = self.rest;
        let is_digit = |letter: char| letter.is_ascii_digit();
        loop {
            self.take_while(|letter| is_digit(letter) || "._,".contains(letter));
            let after_joint =
                ["e-", "e+", "E-", "E+", "e", "E", " "].iter().find_map(|joint| self.rest.strip_prefix(joint));
            match after_joint.filter(|rest| rest.starts_with(is_digit)) {
                Some(rest) => self.rest = rest,
                None => break,
            }
        }
        let after_suffix = self.rest.strip_prefix(['k', 'K', 'm', 'M', 'g', 'G', 'b', 'B']);
        if let Some(rest) = after_suffix.filter(|rest| !rest.starts_with(char::is_alphanumeric)) {
            self.rest = rest;
        }
        let text = &start[..start.len() - self.rest.len()];
        let decimal = Decimal::from_str_exact(text).or_else(|_| Decimal::from_scientific(text));
        // A share can have more places than a decimal holds.
        let rounded = || text.parse::<f64>().ok().and_then(|real| Decimal::try_from(real).ok());
        decimal.ok().or_else(|| text.parse().ok().map(|Count(count)| count.into())).or_else(rounded)
    }
}
