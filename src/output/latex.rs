//! Any text as LaTeX that shows it, with no package but the kernel.

use crate::message::printable;

/// Greek letters from α, by their commands. The final sigma and the omicron have their nearest.
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "circ",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];
/// Latin letters with accents that LaTeX reads from UTF-8 in its default font encoding.
const ACCENTED: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěŁłŃńŇňŐőŒœŘřŚśŠšŰűŹźŻżŽž–—";

pub(super) fn text(text: &str) -> String {
    let mut escaped = String::new();
    for letter in printable(text).chars() {
        let own = match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' => "\\textasciitilde{}".to_owned(),
            '^' => "\\textasciicircum{}".to_owned(),
            '<' => "\\textless{}".to_owned(),
            '>' => "\\textgreater{}".to_owned(),
            '|' => "\\textbar{}".to_owned(),
            '`' => "\\textasciigrave{}".to_owned(),
            '"' => "\\texttt{\"}".to_owned(),
            // After the end of a row, these would be taken for its options.
            '[' | ']' | '*' => format!("{{{letter}}}"),
            // Two in a row would become a dash or a quote.
            '-' | '\'' if escaped.ends_with(letter) => format!("{{}}{letter}"),
            'α'..='ω' => format!("$\\{}$", GREEK[letter as usize - 'α' as usize]),
            '×' => "$\\times$".to_owned(),
            '²' => "$^2$".to_owned(),
            _ if letter.is_ascii() || ACCENTED.contains(letter) => letter.to_string(),
            // pdfLaTeX would stop at it.
            _ => format!("{{[}}U+{:04X}{{]}}", letter as u32),
        };
        escaped += &own;
    }
    escaped
}
