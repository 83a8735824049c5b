//! Where the key of a delete is: beside the others, in columns of its own, or for an undirected edge perhaps reversed.

use std::collections::HashMap;

use super::roles::Roles;
use crate::input::Table;

pub(super) struct DeleteKeys<'a> {
    keys: &'a [usize],
    own: &'a [usize],
    /// In a stream of undirected edges, how often each is present.
    edges: Option<HashMap<[String; 2], u64>>,
    /// The deletes that had no key.
    keyless: u64,
    /// Whether some rows were skipped for `r`, which in change events is a row of the first snapshot.
    has_snapshot: bool,
}

impl<'a> DeleteKeys<'a> {
    /// `base` has the ends of the edges that are there at the start, if the key has two columns.
    pub(super) fn new(
        table: &Table,
        keys: &'a [usize],
        roles: &'a Roles,
        base: impl Iterator<Item = [String; 2]>,
    ) -> Self {
        let mut edges = (table.usual().is_undirected && keys == table.usual().key).then(HashMap::new);
        if let Some(edges) = &mut edges {
            base.for_each(|edge| *edges.entry(edge).or_default() += 1);
        }
        let own = if roles.delete_keys.is_empty() { keys } else { &roles.delete_keys };
        Self { keys, own, edges, keyless: 0, has_snapshot: false }
    }

    fn edge(&self, table: &Table) -> [String; 2] {
        [0, 1].map(|end| table.cell(self.keys[end]).to_owned())
    }

    pub(super) fn note_insert(&mut self, table: &Table) {
        if let Some(edge) = self.edges.is_some().then(|| self.edge(table)) {
            self.edges.iter_mut().for_each(|edges| *edges.entry(edge.clone()).or_default() += 1);
        }
    }

    pub(super) fn note_skipped(&mut self, word: &str) {
        self.has_snapshot |= word == "r";
    }

    /// The columns with the key of the current row, which deletes.
    pub(super) fn of_delete(&mut self, table: &Table) -> Vec<usize> {
        self.keyless += u64::from(self.own.iter().any(|&column| table.cell(column).is_empty()));
        let edge = self.edges.is_some().then(|| self.edge(table));
        let Some(([from, to], edges)) = edge.zip(self.edges.as_mut()) else { return self.own.to_vec() };
        let mut take =
            |edge: [String; 2]| edges.get_mut(&edge).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
        let is_reversed = !take([from.clone(), to.clone()]) && take([to, from]);
        if is_reversed { vec![self.keys[1], self.keys[0]] } else { self.keys.to_vec() }
    }

    /// Deletes with no key are skipped, which leaves their keys in the list.
    pub(super) fn warning(&self, table: &Table, op: usize) -> Option<String> {
        let name = table.label(*self.keys.first().filter(|_| self.keyless > 0 && self.own == self.keys)?);
        let field = name.rsplit(['.', '_']).next().unwrap_or_default();
        let twin = table.names().iter().find(|other| **other != name && other.rsplit(['.', '_']).next() == Some(field));
        let words = if self.has_snapshot {
            format!(", and if `r` inserts, --op {} --insert r,c --delete d", table.label(op))
        } else {
            String::new()
        };
        Some(format!(
            "{} deletes have no key in `{name}`; if another column has it, pass --delete-key {}{words}",
            self.keyless,
            twin.map_or("COLUMN", String::as_str)
        ))
    }
}
