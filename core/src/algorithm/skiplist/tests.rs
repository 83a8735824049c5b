use rand::Rng;

use super::{
    rules::{Bonus, ONE, Round, Split},
    *,
};
use crate::{
    Placement,
    algorithm::labeler::{Keep, Labeler},
    algorithm::{
        Options, Values,
        testing::{contents, up_and_down},
    },
    cpu::Cpu,
};

fn setup(
    algorithm: &Descriptor,
    params: &[(&str, f64)],
    n: usize,
    epsilon: &str,
    seed: u64,
    options: Options,
) -> Setup {
    let params: Values = params.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    options.setup(algorithm, &params, n, epsilon.parse().unwrap(), seed).unwrap()
}

/// The reference engine, then the fast one on each CPU path.
fn engines() -> Vec<Options> {
    let reference = Options {
        is_reference: true,
        cpu: Cpu::Portable,
        probe: true,
        by_level: true,
        watch: false,
        has_batches: false,
    };
    let fast = Cpu::available().into_iter().map(|cpu| Options {
        is_reference: false,
        cpu,
        probe: true,
        by_level: true,
        watch: false,
        has_batches: false,
    });
    std::iter::once(reference).chain(fast).collect()
}

fn assert_engines_agree(mut lists: Vec<Labeler>, updates: impl Iterator<Item = Update>, check_every: usize) {
    let (reference, fast) = lists.split_first_mut().unwrap();
    for (step, update) in updates.enumerate() {
        let expected = reference.apply(update).unwrap();
        for list in fast.iter_mut() {
            assert_eq!(list.apply(update).unwrap(), expected, "step {step}");
            assert_eq!(list.moves(), reference.moves(), "step {step}");
            assert_eq!(list.parent_keys(), reference.parent_keys(), "step {step}");
            assert_eq!(list.slack_by_level(), reference.slack_by_level(), "step {step}");
        }
        if step % check_every == 0 {
            reference.check_invariants().unwrap();
            fast.iter().for_each(|list| list.check_invariants().unwrap());
            fast.iter().for_each(|list| assert_eq!(list.phases(), reference.phases(), "step {step}"));
        }
    }
}

#[test]
fn engines_agree_under_every_reading_that_both_can_run() {
    let algorithm = adaptive();
    for seed in 0..48u64 {
        let bit = |bit: u64| (seed >> bit & 1) as f64;
        let params = [("resplit", bit(0)), ("inner", bit(1)), ("count", bit(2)), ("gamma", 0.5 - bit(3) / 4.0)];
        let (n, epsilon) = [(60, "1"), (900, "1"), (400, "0.2")][seed as usize / 16];
        println!("seed {seed}: {params:?}");
        let list = |options| {
            Labeler::new(&algorithm, &setup(&algorithm, &params, n, epsilon, seed, options), 0, Keep::Moves).unwrap()
        };
        assert_engines_agree(engines().into_iter().map(list).collect(), up_and_down(n, 0, seed), 50);
    }
}

#[test]
fn engines_agree_from_empty_to_full_and_back() {
    let mut rng = Stream::Bootstrap.generator(2);
    for seed in 0..200 {
        let algorithm = [adaptive, adaptive, smooth, drift, steered, steered][rng.random_range(0..6)]();
        let (longest, epsilon) =
            ([12, 400][rng.random_range(0..2)], ["1", "1", "0.5", "0.25", "0.07", "0.01"][rng.random_range(0..6)]);
        let own = if algorithm.find_parameter("steer").is_some() {
            [("steer", 0.1), ("steer", 1.0)]
        } else {
            [("kappa", 0.1), ("kappa", 64.0)]
        };
        let (n, params) =
            (rng.random_range(1..longest), [&[][..], &[("gamma", 0.3)], &own[..1], &own[1..]][rng.random_range(0..4)]);
        println!("seed {seed}: {} {params:?} at n = {n} and ε = {epsilon}", algorithm.name);
        let list = |options| {
            Labeler::new(&algorithm, &setup(&algorithm, params, n, epsilon, seed, options), 0, Keep::Moves).unwrap()
        };
        assert_engines_agree(engines().into_iter().map(list).collect(), up_and_down(n, 0, seed), 1 + n / 50);
    }
}

#[test]
fn engines_agree_on_lists_larger_than_a_plan() {
    for (seed, algorithm, epsilon) in [
        (1, adaptive(), "1"),
        (2, adaptive(), "0.1"),
        (3, smooth(), "1"),
        (4, drift(), "0.5"),
        (5, steered(), "1"),
        (6, steered(), "0.1"),
    ] {
        for probe in [false, true] {
            let setup = |options| setup(&algorithm, &[], 30_000, epsilon, seed, Options { probe, ..options });
            let lists = engines()
                .into_iter()
                .map(|options| Labeler::new(&algorithm, &setup(options), 20_000, Keep::Moves).unwrap());
            assert_engines_agree(lists.collect(), up_and_down(30_000, 20_000, seed).take(3_000), 500);
        }
    }
}

/// The small ε brings a rebuild every 655 updates. The first is past the limit, and drops the light nodes made so far.
#[test]
fn engines_agree_when_a_steered_list_outgrows_its_light_nodes() {
    let prefill = fast::LIGHT_NODES_UP_TO;
    for (epsilon, prefill) in [("0.02", prefill), ("1", prefill + 1)] {
        let setup = |options| setup(&steered(), &[], 2 * prefill, epsilon, 7, Options { probe: false, ..options });
        let lists = engines()
            .into_iter()
            .map(|options| Labeler::new(&steered(), &setup(options), prefill, Keep::Moves).unwrap());
        assert_engines_agree(lists.collect(), up_and_down(2 * prefill, prefill, 7).take(1_500), 700);
    }
}

/// While updates stay in one place, the other nodes close and keep their shapes. Each jump then lands
/// in such a node, and every other stay deletes as many keys as it inserts, which leaves counts as they were.
#[test]
fn engines_agree_when_updates_return_to_idle_parts() {
    for (seed, epsilon, kappa) in [(1, "1", 64.0), (2, "0.5", 16.0)] {
        let setup = |options| setup(&adaptive(), &[("kappa", kappa)], 30_000, epsilon, seed, options);
        let lists = engines()
            .into_iter()
            .map(|options| Labeler::new(&adaptive(), &setup(options), 12_000, Keep::Moves).unwrap());
        let updates = (0..4_000).map(|step| {
            let (stay, rank) = (step / 400, step / 400 * 7_919 % 12_000);
            if stay % 2 == 1 && step % 2 == 1 { Update::delete(rank + 1) } else { Update::insert(rank) }
        });
        assert_engines_agree(lists.collect(), updates, 100);
    }
}

/// The adaptive skip list at ε = 1, whose keys have the given levels, over and over.
fn with_levels(levels: &[u8], n: usize, prefill: usize, options: Options) -> Labeler {
    let levels = levels.to_vec();
    let algorithm = Descriptor::with_instance("scripted", "", move |setup| {
        let (rules, levels) = (Rules::adaptive(0.5, 4.0, setup.capacity()), levels.clone().into_iter().cycle());
        if options.is_reference {
            Instance::SkipList(Box::new(SkipList::new(reference::Reference::new(rules), levels, setup)))
        } else {
            Instance::SkipList(Box::new(SkipList::new(fast::Fast::new(rules, options.cpu), levels, setup)))
        }
    });
    Labeler::new(&algorithm, &setup(&algorithm, &[], n, "1", 0, options), prefill, Keep::Moves).unwrap()
}

#[test]
fn engines_agree_on_levels_that_no_coin_would_give() {
    let mostly_flat: Vec<u8> =
        (0..700).map(|key| if key % 233 == 0 { 3 } else { 1 + u8::from(key % 350 == 1) }).collect();
    let towers: Vec<u8> = (0..500).map(|key| if key % 97 < 2 { 29 + (key % 3) as u8 } else { 1 }).collect();
    for levels in [vec![1], vec![31], vec![2], vec![1, 31, 30, 2, 29], mostly_flat, towers] {
        let lists = engines().into_iter().map(|options| with_levels(&levels, 9_000, 4_500, options));
        assert_engines_agree(lists.collect(), up_and_down(9_000, 4_500, 5).take(150), 50);
    }
}

/// Worked from the paper's formulas, with fractions.
///
/// Eight keys of levels 1 2 1 1 3 1 2 1 at ε = 1 get m′ = 20 slots. The root has level 4, weight 16
/// and slack 12, so it gives 11/15 per weight.
/// - Its left child has keys 0 to 3, weight 8, slack 88/15, and gives 73/105. Its children weigh
///   3 and 4, and would give 19/35 and 187/315, under one slot: both are runs. Key 0 is at 1, the
///   separator key 1 at 1 + 73/35 + 1 = 4.09, and keys 2 and 3 at 5.09 and 6.09.
/// - The root's separator, key 4, is at 4 + 88/15 + 1 = 10.87.
/// - Its right child has weight 7, slack 77/15, and gives 31/45 to two runs of weight 3. Key 5 is at
///   11.87, key 6 at 10.87 + 1 + 31/15 + 1 = 14.93, and key 7 at 15.93.
///
/// Then a key of level 1 comes first. It lies in a run of the left child, where δ = 1 is under
/// γΔ̄ = 2.93. But the root has δ† = 6, and with log₂N = 4 its rounds end at δ = 0.75, 1.5, 3, …
/// So the root enters a round of width δ†/8 and is split with the bonus B = Δ̄/8 = 1.5. It has
/// weight 17 and slack 11, and gives (11 − 1.5 − 1)/16 = 17/32 per weight, plus 0.75 to each child.
/// - Left: weight 9, slack 177/32, gives 145/256 to two runs of weight 4. Keys 8 and 0 are at 1 and 2,
///   key 1 at 2 + 145/64 + 1 = 5.27, keys 2 and 3 at 6.27 and 7.27.
/// - Key 4 is at 5 + 177/32 + 1 = 11.53.
/// - Right: slack 143/32, gives 37/64. Key 5 is at 12.53, key 6 at 15.27, key 7 at 16.27.
#[test]
fn a_small_case_matches_the_formulas() {
    let slots = |list: &Labeler| contents(list.array()).iter().map(|placed| placed.slot).collect::<Vec<_>>();
    for options in engines() {
        let mut list = with_levels(&[1, 2, 1, 1, 3, 1, 2, 1, 1], 16, 8, options);
        assert_eq!(slots(&list), [0, 4, 5, 6, 10, 11, 14, 15]);

        let (cost, report) = list.apply(Update::insert(0)).unwrap();
        assert_eq!(slots(&list), [0, 1, 5, 6, 7, 11, 12, 15, 16]);
        assert_eq!(list.moves()[0], Placement { key: 8, slot: 0 });
        assert_eq!((cost.writes, cost.touched, report.cause, list.parent_keys()), (9, 9, "round", Some(5)));
        let slacks = report.slacks.unwrap();
        assert_eq!(
            (slacks.root.value(), slacks.min.value(), slacks.heavy.value()),
            (Some(0.647058823), Some(0.56640625), None)
        );
    }
}

#[test]
fn rounds_halve_outwards_from_the_middle() {
    // γκ log₂N = 8, so each half has two bonus rounds. Δ̄ = 128 gives δ† = 64.
    let (rules, granted) = (Rules::adaptive(0.5, 4.0, 16), 128 * ONE);
    let mut rounds: Vec<Round> = (0..64).map(|delta| rules.round(granted, delta)).collect();
    rounds.dedup();
    let ends_and_bonuses: Vec<_> =
        rounds.iter().map(|&round| (round.end / ONE, Rules::bonus(round, granted, granted) / ONE)).collect();
    assert_eq!(ends_and_bonuses, [(8, 0), (16, 16), (32, 32), (48, 32), (56, 16), (64, 0)]);
    assert_eq!(rules.resplit_after(rounds[2], granted, 3), Some(3));
    assert!(!rules.triggered(granted, 63) && rules.triggered(granted, 64));
}

#[test]
fn the_arithmetic_holds_at_the_largest_n() {
    // The root at N = 10⁹ and ε = 1 has at most 1.2 × 10⁹ slots of slack, and a weight near 2 × 10⁹.
    let (rules, slack, weight) =
        (Rules::adaptive(0.5, 1e6, crate::model::MAX_KEYS), 1_200_000_000 * ONE, 2_000_100_000);
    assert!(!rules.triggered(slack, 599_999_999) && rules.triggered(slack, 600_000_031));
    let round = rules.round(slack, 300_000_000);
    let split = Split::new(slack, weight, Bonus::Even(Rules::bonus(round, slack, slack)), 2);
    let given = split.slack_for(1) + split.slack_for(weight - 2);
    assert!(given <= slack - ONE && given > slack - 2 * ONE, "under one slot is lost to rounding");
    assert_eq!(rules::slot_after(2_000_000_000 * ONE - 1), 2_000_000_000);
    assert!(u32::try_from(round.end / ONE).is_ok());
}
