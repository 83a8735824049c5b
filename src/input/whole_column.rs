//! A column of whole numbers, in which `1.000` may be one or a thousand.

use super::{
    number::{DecimalMark, Number},
    quoted,
};

/// Reads one column of whole numbers as a stream.
#[derive(Default)]
pub(crate) struct WholeColumn {
    /// Whether the cells so far have had decimals, as in `5.000`.
    decimals: Option<bool>,
}

impl WholeColumn {
    /// `1.000` is one or a thousand. The cells above it tell which.
    pub(crate) fn read(&mut self, cell: &str) -> Result<u64, String> {
        if let Ok(whole) = cell.parse() {
            self.decimals = Some(false);
            return Ok(whole);
        }
        let read = |mark| {
            let number = Number::parse(cell, mark)?;
            Some(Reading { whole: number.to_whole()?, has_decimals: !number.plain })
        };
        match DecimalMark::BOTH.map(read) {
            [None, None] => Err(format!("{} is not a whole number of 0 or more", quoted(cell))),
            [Some(point), Some(comma)] if point != comma => match self.decimals {
                Some(decimals) => Ok(if point.has_decimals == decimals { point.whole } else { comma.whole }),
                // Nothing writes a whole number with a decimal comma and three zeros.
                None if cell.contains(',') => Ok(point.whole),
                None => Err(format!(
                    "{} could be {} or {}; write it with digits only",
                    quoted(cell),
                    point.whole,
                    comma.whole
                )),
            },
            [Some(only), _] | [_, Some(only)] => {
                self.decimals = Some(only.has_decimals);
                Ok(only.whole)
            }
        }
    }
}

/// A cell, with one decimal mark.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    whole: u64,
    has_decimals: bool,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_tells_one_from_a_thousand() {
        let read = |cells: &[&str]| {
            let mut column = WholeColumn::default();
            cells.iter().map(|cell| column.read(cell)).collect::<Result<Vec<_>, _>>()
        };
        assert_eq!(read(&["999", "1.000", "1.001"]), Ok(vec![999, 1000, 1001]));
        assert_eq!(read(&["0.000", "1.000"]), Ok(vec![0, 1]));
        assert_eq!(read(&["1,000", "5,0"]), Ok(vec![1000, 5]));
        assert!(read(&["1.000"]).unwrap_err().contains("could be 1 or 1000"));
    }
}
