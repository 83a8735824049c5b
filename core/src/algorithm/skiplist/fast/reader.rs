//! The levels of a range of keys, as one slice.

use std::ops::Range;

use crate::{array::rank_list::RankList, cpu::MAX_LANES};

#[derive(Default)]
pub(super) struct Reader {
    /// For a range that does not lie well within one leaf of the list.
    copy: Vec<u8>,
}

impl Reader {
    /// The slice goes on for [`MAX_LANES`] past the range, for vector loads. What it has there means nothing.
    #[inline]
    pub(super) fn read<'a>(&'a mut self, levels: &'a RankList<u8>, ranks: Range<usize>) -> &'a [u8] {
        levels.leaf_from(ranks.start).get(..ranks.len() + MAX_LANES).unwrap_or_else(|| self.copy(levels, ranks))
    }

    #[inline(never)]
    fn copy(&mut self, levels: &RankList<u8>, ranks: Range<usize>) -> &[u8] {
        self.copy.clear();
        self.copy.reserve(ranks.len() + MAX_LANES);
        levels.visit(ranks, |part| self.copy.extend_from_slice(part));
        self.copy.extend_from_slice(&[0; MAX_LANES]);
        &self.copy
    }
}
