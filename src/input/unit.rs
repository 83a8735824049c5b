//! Numbers as reports and programs dress them: `$5`, `5%`, `19ms`, `(5.00 €)`, `0x1f`.

use super::{date, number};

const CURRENCY_SIGNS: &str = "$€£¥₹₩₽₺₪₫฿¢";
const CURRENCIES: [&str; 17] =
    ["USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "CNY", "INR", "SEK", "NOK", "DKK", "kr", "kr.", "zł", "Kč", "Rs"];
/// Those that may follow a number with no space. A single capital is more often part of a code.
const MEASURES: [&str; 27] = [
    "%", "‰", "°", "°C", "°F", "ns", "us", "µs", "μs", "ms", "s", "min", "h", "mg", "g", "kg", "mm", "cm", "m", "km",
    "kB", "KB", "MB", "GB", "KiB", "MiB", "GiB",
];

pub(crate) struct WithUnit<'a> {
    /// With its sign.
    pub number: String,
    /// Empty if it has none.
    pub unit: &'a str,
    /// Whether it is negative by brackets, or by a minus at its end, as in accounts.
    pub is_debit: bool,
}

pub(crate) fn is_currency(unit: &str) -> bool {
    unit.chars().count() <= 3 && unit.contains(|letter| CURRENCY_SIGNS.contains(letter)) || CURRENCIES.contains(&unit)
}

/// A cell that is a number with something around it.
pub(crate) fn strip_unit(text: &str) -> Option<WithUnit<'_>> {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return Some(WithUnit {
            number: u128::from_str_radix(digits, 16).ok()?.to_string(),
            unit: "",
            is_debit: false,
        });
    }
    let start = text.find(|letter: char| letter.is_ascii_digit())?;
    let start = start - usize::from(text[..start].ends_with(['.', ',']) && !text[..start].ends_with("kr."));
    let end = text.rfind(|letter: char| letter.is_ascii_digit())? + 1;
    let before = &text[..start];
    let digits = &text[start..end];
    let after = &text[end..];
    let bare = |part| str::trim_matches(part, |letter: char| "()+-−".contains(letter) || letter.is_whitespace());
    let unit = match (bare(before), bare(after)) {
        ("", "") => "",
        (unit, "") if is_currency(unit) || unit == "%" => unit,
        ("", unit) if is_currency(unit) || MEASURES.contains(&unit) => unit,
        ("", unit) if after.starts_with(char::is_whitespace) && unit.chars().count() <= 4 && !date::could_be(text) => {
            unit
        }
        _ => return None,
    };
    let leading = before.contains(['-', '−']);
    let trailing = after.ends_with(['-', '−']);
    let bracketed = before.contains('(') && after.contains(')');
    let number = format!("{}{digits}", if leading || trailing || bracketed { "-" } else { "" });
    let is_decorated = (!unit.is_empty() || trailing || bracketed) && before.contains('(') == after.contains(')');
    (is_decorated && number::resembles(&number)).then_some(WithUnit { number, unit, is_debit: trailing || bracketed })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_off_units_and_keeps_the_sign() {
        let cells = [
            ("-$15.76", "-15.76", "$"),
            ("$-1,068.50", "-1,068.50", "$"),
            ("($.50)", "-.50", "$"),
            ("1.234,5\u{a0}€", "1.234,5", "€"),
            ("R$ 7", "7", "R$"),
            ("USD 7", "7", "USD"),
            ("−3 %", "-3", "%"),
            ("19ms", "19", "ms"),
            ("0x1F", "31", ""),
        ];
        for (text, number, unit) in cells {
            let stripped = strip_unit(text).unwrap();
            assert_eq!((stripped.number.as_str(), stripped.unit), (number, unit), "{text}");
        }
        for text in ["5", "-5", "12B", "user7", "$", "$1.2.3", "(5", "12 Main Street", "$5k", "2023 Mar", "5 PM"] {
            assert!(strip_unit(text).is_none(), "{text}");
        }
    }
}
