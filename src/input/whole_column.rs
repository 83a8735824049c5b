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
        let readings = DecimalMark::BOTH
            .map(|mark| Number::parse(cell, mark).and_then(|number| Some((number.to_whole()?, !number.plain))));
        match readings {
            [None, None] => Err(format!("{} is not a whole number of 0 or more", quoted(cell))),
            [Some(one), Some(other)] if one != other => match self.decimals {
                Some(decimals) => Ok(if one.1 == decimals { one.0 } else { other.0 }),
                // Nothing writes a whole number with a decimal comma and three zeros.
                None if cell.contains(',') => Ok(one.0),
                None => Err(format!("{} could be {} or {}; write it with digits only", quoted(cell), one.0, other.0)),
            },
            [Some((whole, decimals)), _] | [_, Some((whole, decimals))] => {
                self.decimals = Some(decimals);
                Ok(whole)
            }
        }
    }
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
