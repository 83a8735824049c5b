//! Lists of children that no node needs any more. Most updates drop a few and make a few, which `malloc` makes dear.

use super::node::Node;

/// Longer lists are rare, and go back to the allocator.
const LONGEST: usize = 12;
/// Of each length, which makes at most 240 KB. A large layout drops far more, and those must be free for other uses.
const MOST_LISTS: usize = 32;

#[derive(Default)]
pub(super) struct Spare {
    /// By capacity. Each list is empty.
    lists: [Vec<Vec<Node>>; LONGEST + 1],
}

impl Spare {
    /// Drops all but the first so many children.
    #[inline(always)]
    pub(super) fn truncate(&mut self, children: &mut Vec<Node>, count: usize) {
        if children.len() > count {
            self.drop_from(children, count);
        }
    }

    fn drop_from(&mut self, children: &mut Vec<Node>, count: usize) {
        while children.len() > count {
            let Some(Node { children: mut own, .. }) = children.pop() else { break };
            if own.capacity() > 0 {
                self.truncate(&mut own, 0);
                self.keep(own);
            }
        }
    }

    #[inline(always)]
    fn keep(&mut self, empty: Vec<Node>) {
        if let Some(lists) = self.lists.get_mut(empty.capacity()).filter(|lists| lists.len() < MOST_LISTS) {
            lists.push(empty);
        }
    }

    /// Makes it so many children, and keeps the memory of those that there were.
    #[inline(always)]
    pub(super) fn resize(&mut self, children: &mut Vec<Node>, count: usize) {
        if count > children.len() {
            self.lengthen(children, count);
        } else {
            self.truncate(children, count);
        }
    }

    fn lengthen(&mut self, children: &mut Vec<Node>, count: usize) {
        if count > children.capacity() {
            let longer = self.lists.get_mut(count).and_then(Vec::pop).unwrap_or_else(|| Vec::with_capacity(count));
            let mut shorter = std::mem::replace(children, longer);
            if shorter.capacity() > 0 {
                children.append(&mut shorter);
                self.keep(shorter);
            }
        }
        children.extend((children.len()..count).map(|_| Node::BLANK));
    }
}
