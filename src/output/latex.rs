//! Any text as LaTeX that shows it, with no package but the kernel.

use crate::{message::printable, system::notes};

/// Letters and signs that the kernel sets in mathematics. Greek capitals that look Latin have no command.
#[rustfmt::skip]
const MATHEMATICS: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('ζ', r"\zeta"),
    ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"),
    ('ν', r"\nu"), ('ξ', r"\xi"), ('ο', r"o"), ('π', r"\pi"), ('ρ', r"\rho"), ('ς', r"\varsigma"),
    ('σ', r"\sigma"), ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"), ('ψ', r"\psi"),
    ('ω', r"\omega"), ('Α', r"\mathrm{A}"), ('Β', r"\mathrm{B}"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Ε', r"\mathrm{E}"),
    ('Ζ', r"\mathrm{Z}"), ('Η', r"\mathrm{H}"), ('Θ', r"\Theta"), ('Ι', r"\mathrm{I}"), ('Κ', r"\mathrm{K}"), ('Λ', r"\Lambda"),
    ('Μ', r"\mathrm{M}"), ('Ν', r"\mathrm{N}"), ('Ξ', r"\Xi"), ('Ο', r"\mathrm{O}"), ('Π', r"\Pi"), ('Ρ', r"\mathrm{P}"),
    ('Σ', r"\Sigma"), ('Τ', r"\mathrm{T}"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"), ('Χ', r"\mathrm{X}"), ('Ψ', r"\Psi"),
    ('Ω', r"\Omega"), ('ϵ', r"\epsilon"), ('ϑ', r"\vartheta"), ('ϕ', r"\phi"), ('ϖ', r"\varpi"), ('ϱ', r"\varrho"),
    ('µ', r"\mu"), ('≤', r"\leq"), ('≥', r"\geq"), ('≠', r"\neq"), ('≈', r"\approx"), ('±', r"\pm"),
    ('×', r"\times"), ('·', r"\cdot"), ('⋅', r"\cdot"), ('÷', r"\div"), ('√', r"\surd"), ('∞', r"\infty"),
    ('→', r"\rightarrow"), ('←', r"\leftarrow"), ('⌈', r"\lceil"), ('⌉', r"\rceil"), ('⌊', r"\lfloor"), ('⌋', r"\rfloor"),
    ('ℓ', r"\ell"), ('∈', r"\in"), ('∑', r"\Sigma"), ('…', r"\ldots"), ('−', r"-"),
];
/// Raised and lowered signs, and what each stands for.
const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n");
const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋ₙ", "0123456789+-n");
/// How the code of a letter that cannot be set begins.
const CODE_START: &str = "{[}U+";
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
            _ if let Some(formula) = mathematics(letter) => format!("${formula}$"),
            _ if letter.is_ascii() || ACCENTED.contains(letter) => letter.to_string(),
            // pdfLaTeX would stop at it.
            _ => format!("{CODE_START}{:04X}{{]}}", letter as u32),
        };
        escaped += &own;
    }
    escaped
}

fn mathematics(letter: char) -> Option<String> {
    let plain = |(signs, meanings): (&str, &str)| meanings.chars().nth(signs.chars().position(|sign| sign == letter)?);
    let listed = MATHEMATICS.iter().find(|&&(known, _)| known == letter).map(|&(_, formula)| formula.to_owned());
    listed.or(plain(RAISED).map(|sign| format!("^{sign}"))).or(plain(LOWERED).map(|sign| format!("_{sign}")))
}

/// For LaTeX that [`text`] has made.
pub(super) fn warn_of_codes(latex: &str) {
    if let Some(code) = latex.split(CODE_START).nth(1).and_then(|rest| rest.split('{').next()) {
        notes::warn(format_args!(
            "pdfLaTeX cannot set some letters, so the table has their codes, such as [U+{code}]; give your own with --latex-label"
        ));
    }
}
