//! Willard's density control, on the pages' counts alone.
//!
//! Nodes are numbered as in a heap, from 1 at the root. With h levels below the root, d = N/2^h and pages of D slots,
//! a node at depth i has the limits g(r) = d + (i + r − 1)(D − d)/h keys per page.

use std::ops::Range;

/// Marks a node that is not warned.
const CALM: u32 = u32::MAX;

/// A node's limits, in keys.
#[derive(Clone, Copy)]
struct Limits {
    /// At g(0) a sweep has filled it.
    filled: u32,
    /// At g(1/3) or under, its warning ends.
    calm: u32,
    /// At g(2/3) it is warned.
    warned: u32,
}

pub(super) struct Tree {
    height: u32,
    /// By depth.
    limits: Vec<Limits>,
    counts: Vec<u32>,
    /// For a warned node, the leaf into which its sweep moves keys next.
    targets: Vec<u32>,
    /// The depth of the deepest warned node that is this one or below it, or 0.
    deepest: Vec<u8>,
}

/// Keys that a shift has moved, between two pages.
pub(super) struct Shift {
    pub from: usize,
    pub to: usize,
}

impl Tree {
    pub(super) fn new(height: u32, capacity: usize, page_slots: u64) -> Self {
        let pages = 1 << height;
        let even = capacity as f64 / f64::from(1u32 << height);
        let rise = (page_slots as f64 - even) / f64::from(height.max(1));
        let limits = (0..=height).map(|depth| {
            let limit = |r: f64| (even + (f64::from(depth) + r - 1.0) * rise) * f64::from(1u32 << (height - depth));
            Limits {
                filled: limit(0.0).ceil() as u32,
                calm: limit(1.0 / 3.0) as u32,
                warned: limit(2.0 / 3.0).ceil() as u32,
            }
        });
        Self {
            height,
            limits: limits.collect(),
            counts: vec![0; 2 * pages],
            targets: vec![CALM; 2 * pages],
            deepest: vec![0; 2 * pages],
        }
    }

    pub(super) fn pages(&self) -> usize {
        1 << self.height
    }

    pub(super) fn count(&self, page: usize) -> usize {
        self.counts[self.pages() + page] as usize
    }

    /// The keys in the pages before this one.
    pub(super) fn before(&self, page: usize) -> usize {
        path(self.pages() + page).filter(|node| node % 2 == 1).map(|node| self.counts[node - 1] as usize).sum()
    }

    /// Starts again with so many keys, dealt evenly to the pages.
    pub(super) fn reset(&mut self, keys: usize) {
        let pages = self.pages();
        let before = |page: usize| (page as u64 * keys as u64) >> self.height;
        for page in 0..pages {
            self.counts[pages + page] = (before(page + 1) - before(page)) as u32;
        }
        for node in (1..pages).rev() {
            self.counts[node] = self.counts[2 * node] + self.counts[2 * node + 1];
        }
        self.targets.fill(CALM);
        self.deepest.fill(0);
    }

    fn limits(&self, node: usize) -> Limits {
        self.limits[node.ilog2() as usize]
    }

    fn leaves(&self, node: usize) -> Range<usize> {
        let below = self.height - node.ilog2();
        node << below..(node + 1) << below
    }

    /// Where a node's sweep starts: at the far end of its sibling.
    fn far_end(&self, node: usize, parent: usize) -> u32 {
        (if node % 2 == 1 { self.leaves(parent).start } else { self.leaves(parent).end - 1 }) as u32
    }

    fn set_target(&mut self, node: usize, target: u32) {
        self.targets[node] = target;
        for node in path(node).chain([1]) {
            let below = self.deepest.get(2 * node..2 * node + 2).map_or(0, |both| both[0].max(both[1]));
            let deepest = below.max(if self.targets[node] == CALM { 0 } else { node.ilog2() as u8 });
            if std::mem::replace(&mut self.deepest[node], deepest) == deepest {
                break;
            }
        }
    }

    /// The node's own sweep will undo what higher ones have done under its parent, so they go back to where they entered it.
    fn warn(&mut self, node: usize) {
        let parent = node / 2;
        let within = self.leaves(node / 2);
        self.set_target(node, self.far_end(node, parent));
        for higher in path(parent).flat_map(|node| [node, node ^ 1]) {
            if within.contains(&(self.targets[higher] as usize)) {
                self.targets[higher] = self.far_end(higher, parent);
            }
        }
    }

    fn lower(&mut self, node: usize, keys: u32) {
        self.counts[node] -= keys;
        if self.targets[node] != CALM && self.counts[node] <= self.limits(node).calm {
            self.set_target(node, CALM);
        }
    }

    pub(super) fn insert(&mut self, page: usize) {
        for node in path(self.pages() + page).chain([1]) {
            self.counts[node] += 1;
            if node > 1 && self.targets[node] == CALM && self.counts[node] >= self.limits(node).warned {
                self.warn(node);
            }
        }
    }

    pub(super) fn delete(&mut self, page: usize) {
        for node in path(self.pages() + page).chain([1]) {
            self.lower(node, 1);
        }
    }

    /// The deepest warned node below the lowest ancestor of a page that has any.
    pub(super) fn most_urgent(&self, page: usize) -> Option<usize> {
        let below = |node: usize| self.deepest[2 * node].max(self.deepest[2 * node + 1]);
        let mut node = path(self.pages() + page).map(|node| node / 2).find(|&node| below(node) > 0)?;
        let depth = below(node);
        while node.ilog2() < u32::from(depth) {
            // Of two as deep, the one on the page's own path.
            let own = 2 * node + (page >> (self.height - node.ilog2() - 1) & 1);
            node = if self.deepest[own] == depth { own } else { own ^ 1 };
        }
        Some(node)
    }

    /// Moves keys into a warned node's target, from the nearest page that has any on that node's side of it.
    pub(super) fn shift(&mut self, warned: usize) -> Option<Shift> {
        let target = self.targets[warned] as usize;
        let side = warned % 2;
        // After deletes behind it, a sweep can reach the node itself with its work undone.
        if self.leaves(warned).contains(&target) {
            self.warn(warned);
            return None;
        }
        let has_source = |node: &usize| node % 2 != side && self.counts[node ^ 1] > 0;
        let top = path(target).find(has_source).expect("a warned node has keys");
        let mut source = top ^ 1;
        while source < self.pages() {
            let near = 2 * source + 1 - side;
            source = if self.counts[near] > 0 { near } else { near ^ 1 };
        }

        let levels = (self.height + 1 - top.ilog2()) as usize;
        let room = |tree: &Self, node: usize| tree.limits(node).filled.saturating_sub(tree.counts[node]);
        let keys = path(target).take(levels).map(|node| room(self, node)).fold(self.counts[source], u32::min);
        for node in path(target).take(levels) {
            self.counts[node] += keys;
        }
        if let Some(filled) = path(target).take(levels).filter(|&node| room(self, node) == 0).last() {
            self.targets[warned] =
                (if side == 1 { self.leaves(filled).end } else { self.leaves(filled).start - 1 }) as u32;
        }
        for node in path(source).take(levels) {
            self.lower(node, keys);
        }
        (keys > 0).then(|| Shift { from: source - self.pages(), to: target - self.pages() })
    }
}

/// A node and its ancestors, without the root.
fn path(node: usize) -> impl Iterator<Item = usize> {
    (0..node.ilog2()).map(move |up| node >> up)
}
