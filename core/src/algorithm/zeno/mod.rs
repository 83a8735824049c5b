//! The history-independent algorithm of Bender, Conway, Farach-Colton, Komlós, Kuszmaul and Wein (2022).

mod rules;

use rules::{Node, Pivot, Rules};

use super::{Algorithm, Descriptor, Parameter, Report, Setup};
use crate::{Layout, Op, SlotArray, Update, model::error::require};

pub(super) fn descriptor() -> Descriptor {
    Descriptor::new("zeno", "Bender et al. 2022: history independent, with random pivots", Zeno::new)
        .parameter(
            Parameter::new("window", 1.0, "candidates lie within window × eα/√log2 m ranks of the median")
                .above(0.0, 16.0),
        )
        .parameter(
            Parameter::new("leaf", 4.0, "a node with at most this many candidates spreads its keys evenly")
                .within(2.0, 1e6)
                .whole(),
        )
        .parameter(Parameter::new("grid", 0.25, "the size estimate n₀ moves in steps of 1 + grid × ε").above(0.0, 1.0))
        .bytes_per_key(|setup| 8 + (24.0 * setup.param("window") / setup.param("leaf")) as u64)
}

struct Zeno {
    rules: Rules,
    /// By node index. Those of nodes that spread evenly, and of all below them, mean nothing.
    pivots: Vec<Pivot>,
    keys: Vec<u32>,
}

impl Zeno {
    fn new(setup: &Setup) -> Self {
        Self { rules: Rules::new(setup), pivots: Vec::new(), keys: Vec::new() }
    }

    /// Lays out a node, as it is after `update`, from the keys that start at rank `first`.
    fn rebuild(&mut self, node: Node, first: usize, update: Update, array: &SlotArray, layout: &mut Layout) {
        self.keys.clear();
        if self.rules.candidates(&node).is_some() {
            let before = if update.op == Op::Insert { node.count - 1 } else { node.count + 1 };
            self.keys.reserve_exact(before + 1);
            array.visit(first..first + before, |placed| self.keys.push(placed.key as u32));
            match update.op {
                Op::Insert => self.keys.insert(update.rank - first, array.next_key() as u32),
                Op::Delete => _ = self.keys.remove(update.rank - first),
            }
        }
        layout.begin(node.slots.clone());
        self.rules.build(node, &self.keys, &mut self.pivots, layout);
    }

    /// The rank of the node's pivot after an update, if the same key is still the pivot. It is unless it
    /// has left the candidates, or one of the few keys that have just joined them comes before it.
    fn kept_pivot(
        &self,
        before: &Node,
        after: &Node,
        first: usize,
        update: Update,
        array: &SlotArray,
    ) -> Option<usize> {
        let old = self.rules.candidates(before)?;
        let new = self.rules.candidates(after)?;
        let pivot = self.pivots[before.index];
        let at = update.rank - first;
        let hash = self.rules.hasher(after);
        let (rank, known) = match update.op {
            Op::Insert => {
                let moved = |rank: usize| rank + usize::from(rank >= at);
                (moved(pivot.rank as usize), moved(old.start)..moved(old.end - 1) + 1)
            }
            Op::Delete if at == pivot.rank as usize => return None,
            Op::Delete => {
                let moved = |rank: usize| rank - usize::from(rank > at);
                (moved(pivot.rank as usize), moved(old.start)..moved(old.end))
            }
        };
        let key_after = |rank: usize| {
            let rank_before = match update.op {
                Op::Insert if rank == at => return array.next_key(),
                Op::Insert => rank - usize::from(rank > at),
                Op::Delete => rank + usize::from(rank >= at),
            };
            array.get(first + rank_before).expect("the node holds that rank").key
        };
        let arrived = (update.op == Op::Insert && new.contains(&at)).then_some(at);
        let mut joined = (new.start..known.start.min(new.end)).chain(known.end.max(new.start)..new.end).chain(arrived);
        (new.contains(&rank) && joined.all(|rank| hash(key_after(rank) as u32) > hash(pivot.key))).then_some(rank)
    }

    /// Checks that a node and those below it are as a fresh build of these keys would leave them.
    fn check_node(&self, node: Node, keys: &[u32], array: &SlotArray) -> Result<(), String> {
        require!(
            array.count(node.slots.clone()) == node.count,
            "slots {:?} do not hold {} keys",
            node.slots,
            node.count
        );
        let Some(pivot) = self.rules.pivot(&node, keys) else { return Ok(()) };
        require!(self.pivots[node.index] == pivot, "the pivot of slots {:?} is not the least candidate", node.slots);
        let [left, right] = node.children(pivot.rank as usize + 1);
        let (left_keys, right_keys) = keys.split_at(left.count);
        self.check_node(left, left_keys, array)?;
        self.check_node(right, right_keys, array)
    }
}

fn root(count: usize, array: &SlotArray) -> Node {
    Node { index: 1, slots: 0..array.slots(), count }
}

impl Algorithm for Zeno {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.rules.expected_density = self.rules.density_for(count, array.slots());
        self.keys = (0..count as u32).collect();
        layout.begin(0..array.slots());
        self.rules.build(root(count, array), &self.keys, &mut self.pivots, layout);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let mut node = root(array.len(), array);
        let mut first = 0;
        let density = self.rules.density_for(update.op.applied_to(node.count), array.slots());
        let resized = std::mem::replace(&mut self.rules.expected_density, density) != density;
        loop {
            let after = Node { count: update.op.applied_to(node.count), ..node.clone() };
            let kept = (!resized).then(|| self.kept_pivot(&node, &after, first, update, array)).flatten();
            let Some(rank) = kept else {
                let cause = match self.rules.candidates(&after) {
                    _ if resized => "resize",
                    Some(_) => "pivot",
                    None => "leaf",
                };
                self.rebuild(after, first, update, array, layout);
                return Report::new(cause);
            };
            let [left, right] =
                node.children(std::mem::replace(&mut self.pivots[node.index].rank, rank as u32) as usize + 1);
            (first, node) = if update.rank - first < left.count { (first, left) } else { (first + left.count, right) };
        }
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        let mut keys = Vec::with_capacity(array.len());
        array.visit(0..array.len(), |placed| keys.push(placed.key as u32));
        self.check_node(root(array.len(), array), &keys, array)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        algorithm::labeler::{Keep, Labeler},
        algorithm::{
            Options, Values,
            testing::{contents, up_and_down},
        },
    };

    /// The slots of a fresh build of these key numbers in this order.
    fn fresh_slots(setup: &Setup, keys: &[u32]) -> Vec<u64> {
        let mut zeno = Zeno::new(setup);
        let (mut array, mut layout) = SlotArray::dense(setup.slots(), false, setup.options.cpu);
        zeno.rules.expected_density = zeno.rules.density_for(keys.len(), setup.slots());
        layout.begin(0..setup.slots());
        zeno.rules.build(root(keys.len(), &array), keys, &mut zeno.pivots, &mut layout);
        array.prefill(keys.len(), &mut layout, None).unwrap();
        contents(&array).iter().map(|placed| placed.slot).collect()
    }

    /// The slots of a list that was filled at its front, or at its back.
    fn filled(algorithm: &Descriptor, seed: u64, is_at_front: bool) -> Vec<u64> {
        let setup = Options::new().unwrap().setup(algorithm, &Values::new(), 400, "1".parse().unwrap(), seed).unwrap();
        let mut list = Labeler::new(algorithm, &setup, 0, Keep::Keys).unwrap();
        for len in 0..300 {
            list.apply(Update::insert(if is_at_front { 0 } else { len })).unwrap();
        }
        contents(list.array()).iter().map(|placed| placed.slot).collect()
    }

    #[test]
    fn the_order_of_arrival_changes_the_layout_but_not_its_distribution() {
        const SEEDS: u64 = 400;
        // Kolmogorov and Smirnov's two-sample test at 0.1%: 1.95·√(2/400) of the seeds.
        const MOST_APART: usize = 55;
        let apart = |algorithm: &Descriptor| {
            let [front, back] =
                [true, false].map(|end| Vec::from_iter((0..SEEDS).map(|seed| filled(algorithm, seed, end))));
            assert_ne!(front[0], back[0]);
            let below =
                |layouts: &[Vec<u64>], rank: usize, slot| layouts.iter().filter(|own| own[rank] <= slot).count();
            let places = [30, 100, 150, 200, 270].into_iter().flat_map(|rank| (0..800).map(move |slot| (rank, slot)));
            places.map(|(rank, slot)| below(&front, rank, slot).abs_diff(below(&back, rank, slot))).max().unwrap()
        };
        assert!(apart(&descriptor()) <= MOST_APART);
        assert!(apart(crate::Registry::builtin().get("pma").unwrap()) > MOST_APART);
    }

    #[test]
    fn any_history_leaves_the_layout_of_a_fresh_build_of_the_same_key_numbers() {
        for (seed, n, epsilon) in
            [(1, 1, "1"), (2, 90, "1"), (3, 700, "1"), (4, 2_000, "1"), (5, 1_500, "0.25"), (6, 1_500, "0.1")]
        {
            let options = Options::new().unwrap();
            let setup = options.setup(&descriptor(), &Values::new(), n, epsilon.parse().unwrap(), seed).unwrap();
            let mut list = Labeler::new(&descriptor(), &setup, n / 3, Keep::Keys).unwrap();
            for update in up_and_down(n, n / 3, seed) {
                list.apply(update).unwrap();
                let (keys, slots): (Vec<u32>, Vec<u64>) =
                    contents(list.array()).iter().map(|placed| (placed.key as u32, placed.slot)).unzip();
                assert_eq!(slots, fresh_slots(&setup, &keys));
            }
        }
    }
}
