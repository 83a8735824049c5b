//! The numbers, names and time in a date, in whatever order they come.

use chrono::{Month, Weekday};

use super::stamp::{fraction, zone_offset};

/// Words that add nothing, besides the weekdays.
const FILLERS: [&str; 10] = ["t", "at", "of", "st", "nd", "rd", "th", "tues", "thur", "thurs"];
/// Each with whether it is after noon. They are matched as prefixes, since they have dots or no spaces around them.
const MERIDIEMS: [(&str, bool); 8] = [
    ("a.m.", false),
    ("p.m.", true),
    ("午前", false),
    ("午後", true),
    ("上午", false),
    ("下午", true),
    ("오전", false),
    ("오후", true),
];
const DATE_MARKS: &str = "-/._:'’年月日년월일";
const TIME_MARKS: &str = "-._:時时分시분 ";

#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub value: u32,
    pub len: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Time {
    pub hour: u32,
    /// After the hour.
    pub seconds: u32,
    pub nanoseconds: u32,
}

#[derive(Default)]
pub(super) struct Parts<'a> {
    /// Those outside the time.
    pub numbers: Vec<Digits>,
    /// 1 or −1, if it starts with a signed year, which ISO 8601 lets have more than four digits.
    pub year_sign: Option<i32>,
    pub month: Option<u32>,
    /// Whether the month's name comes before every number.
    pub month_leads: bool,
    /// The marks between the parts of the date, spaces and commas aside.
    pub marks: Vec<char>,
    pub time: Option<Time>,
    pub is_after_noon: Option<bool>,
    pub offset: Option<i32>,
    pub unknown_zone: Option<&'a str>,
}

fn digits(text: &str) -> Option<(Digits, &str)> {
    let (run, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    Some((Digits { value: run.parse().ok()?, len: run.len() }, rest))
}

/// Minutes or seconds, after one or two of these marks.
fn sixtieths<'t>(text: &'t str, marks: &str, least_len: usize) -> Option<(u32, &'t str)> {
    let rest = text.strip_prefix(|letter| letter != ' ' && marks.contains(letter))?;
    let (number, rest) = digits(rest.strip_prefix(' ').filter(|_| marks.contains(' ')).unwrap_or(rest))?;
    ((least_len..=2).contains(&number.len) && number.value <= 60).then_some((number.value, rest))
}

impl<'a> Parts<'a> {
    /// `None` if the text has anything that a date would not.
    pub(super) fn of(text: &'a str) -> Option<Self> {
        let mut parts = Self::default();
        let mut rest = text.strip_prefix('[').map_or(text, |inner| inner.trim_end_matches(']'));
        if let Some(unsigned) =
            rest.strip_prefix(['+', '-', '−']).filter(|text| digits(text).is_some_and(|(year, _)| year.len >= 4))
        {
            parts.year_sign = Some(if rest.starts_with('+') { 1 } else { -1 });
            rest = unsigned;
        }
        let mut ends_in_date = false;
        while let Some(first) = rest.chars().next() {
            let follows_time = parts.time.is_some() && !ends_in_date;
            let meridiem = MERIDIEMS
                .iter()
                .find(|(word, _)| rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)));
            let count = parts.numbers.len();
            let month = parts.month;
            rest = match (first, meridiem) {
                (_, Some(&(word, is_after_noon))) => {
                    parts.meridiem(is_after_noon, first.is_ascii()).map(|()| &rest[word.len()..])?
                }
                ('0'..='9', _) => parts.number(rest)?,
                ('+' | '-' | '−', _) if follows_time && parts.offset.is_none_or(|offset| offset == 0) => {
                    parts.zone(first, rest)?
                }
                // JavaScript and Java name the zone again after its offset.
                ('(' | '[', _) if follows_time && rest.ends_with([')', ']']) => {
                    parts.unknown_zone = Some(rest).filter(|_| parts.offset.is_none());
                    ""
                }
                _ if first.is_ascii_alphabetic() => parts.word(rest)?,
                _ if DATE_MARKS.contains(first) || "秒초分분,".contains(first) || first.is_whitespace() => {
                    parts.marks.extend(Some(first).filter(|&mark| DATE_MARKS.contains(mark)));
                    &rest[first.len_utf8()..]
                }
                _ => return None,
            };
            ends_in_date = parts.numbers.len() > count || parts.month != month;
        }
        (parts.numbers.len() <= 3).then_some(parts)
    }

    fn number(&mut self, text: &'a str) -> Option<&'a str> {
        let (number, rest) = digits(text)?;
        // ISO 8601's basic form, as in 20240201T090507.
        if let (8, Some((time, after))) = (number.len, rest.strip_prefix(['T', '_', '-', ' ']).and_then(digits)) {
            let date = [(number.value / 10_000, 4), (number.value / 100 % 100, 2), (number.value % 100, 2)];
            self.numbers.extend(date.map(|(value, len)| Digits { value, len }));
            self.marks.extend(['-'; 2]);
            let seconds = time.value / 100 % 100 * 60 + time.value % 100;
            return if time.len == 6 { self.end_time(time.value / 10_000, seconds, after) } else { Some(&rest[1..]) };
        }
        // After a whole date any mark will do. Within one that starts with its year, as EXIF's, a colon starts no time.
        let has_year_first = self.numbers.first().is_some_and(|first| first.len >= 4) && self.month.is_none();
        let (marks, least_len) = match self.numbers.len() {
            3 if has_year_first => (TIME_MARKS, 1),
            1 | 2 if has_year_first && self.marks.last() == Some(&':') => ("", 2),
            count if count + usize::from(self.month.is_some()) == 3 => (":.", 2),
            _ => (":", 2),
        };
        match sixtieths(rest, marks, least_len).filter(|_| self.time.is_none() && number.len <= 2) {
            Some((minutes @ ..60, rest)) => match sixtieths(rest, marks, least_len) {
                Some((seconds, rest)) => self.end_time(number.value, 60 * minutes + seconds, rest),
                None => {
                    self.time = Some(Time { hour: number.value, seconds: 60 * minutes, nanoseconds: 0 });
                    (!rest.starts_with([':', '.'])).then_some(rest)
                }
            },
            _ => {
                self.numbers.push(number);
                Some(rest)
            }
        }
    }

    /// Ends a time that has its seconds, with any fraction.
    fn end_time(&mut self, hour: u32, seconds: u32, text: &'a str) -> Option<&'a str> {
        let (nanoseconds, rest) = text.strip_prefix(['.', ',', ':']).and_then(fraction).unwrap_or((0, text));
        self.time.replace(Time { hour, seconds, nanoseconds }).is_none().then_some(rest)
    }

    /// An hour alone, as in `5 PM`, becomes the time here.
    fn meridiem(&mut self, is_after_noon: bool, follows_time: bool) -> Option<()> {
        if follows_time && self.time.is_none() {
            self.time = Some(Time { hour: self.numbers.pop()?.value, seconds: 0, nanoseconds: 0 });
        }
        self.is_after_noon.replace(is_after_noon).is_none().then_some(())
    }

    fn zone(&mut self, sign: char, text: &'a str) -> Option<&'a str> {
        let (number, rest) = digits(&text[sign.len_utf8()..])?;
        let (minutes, rest) = match number.len {
            1 | 2 => sixtieths(rest, ":", 2)
                .map_or((60 * number.value, rest), |(more, rest)| (60 * number.value + more, rest)),
            4 => (number.value / 100 * 60 + number.value % 100, rest),
            _ => return None,
        };
        self.offset = Some(60 * minutes as i32 * if sign == '+' { 1 } else { -1 });
        self.unknown_zone = None;
        (minutes < 24 * 60).then_some(rest)
    }

    fn word(&mut self, text: &'a str) -> Option<&'a str> {
        let (word, mut rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
        let is = |known: &str| word.eq_ignore_ascii_case(known);
        let mut month = word.parse::<Month>().ok().map(|month| month.number_from_month()).or(is("sept").then_some(9));
        if let Some((Digits { value: quarter @ 1..=4, len: 1 }, after)) = digits(rest).filter(|_| is("q")) {
            month = Some(3 * quarter - 2);
            rest = after;
        }
        if month.is_some() {
            self.month_leads = self.numbers.is_empty();
            return std::mem::replace(&mut self.month, month).is_none().then_some(rest);
        } else if is("am") || is("pm") {
            self.meridiem(is("pm"), true)?;
        } else if word.parse::<Weekday>().is_err() && !FILLERS.into_iter().any(is) {
            let is_zone =
                is("z") || (2..=5).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_uppercase());
            self.time.filter(|_| is_zone && self.unknown_zone.is_none())?;
            self.offset = self.offset.or(zone_offset(word));
            self.unknown_zone = Some(word).filter(|_| self.offset.is_none());
        }
        Some(rest)
    }
}
