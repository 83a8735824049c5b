//! An order of rewrites that a unique index accepts.

/// Takes rows in the list's order, each with its old and its new label, and gives those that change with the new one.
///
/// The rows that fall come first, from the lowest, and then those that rise, from the highest. So each lands strictly
/// between the labels that its neighbours have at that moment.
pub(crate) fn of<Row, Label: Ord>(
    rows: impl DoubleEndedIterator<Item = (Row, Label, Label)> + Clone,
) -> impl Iterator<Item = (Row, Label)> {
    let falling = rows.clone().filter(|(_, old, new)| new < old);
    let rising = rows.rev().filter(|(_, old, new)| new > old);
    falling.chain(rising).map(|(row, _, new)| (row, new))
}

/// The same for rows that cannot be copied.
pub(super) fn of_owned<Row>(rows: Vec<(Row, i64, i64)>) -> Vec<(Row, i64)> {
    let order: Vec<_> = of(rows.iter().enumerate().map(|(index, &(_, old, new))| (index, old, new))).collect();
    let mut rows: Vec<Option<Row>> = rows.into_iter().map(|(row, ..)| Some(row)).collect();
    order.into_iter().filter_map(|(index, label)| Some((rows[index].take()?, label))).collect()
}
