import copy
import json
import pickle
from pathlib import Path

import oll
import pytest

WAYS = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]


@pytest.mark.parametrize("again", WAYS)
@pytest.mark.parametrize("algorithm", ["hindsight", "skiplist kappa=2", oll.Paced("pma", "steady")])
def test_a_copied_list_goes_on_as_the_original_does(again, algorithm):
    original = oll.OrderedList(algorithm, epsilon=0.5, seed=3)
    original.restore([1, 5, 9])
    for step in range(300):
        original.insert(step // 2)
    original.move_key(7, 0)
    original.remove(4)
    original.remove_key(100)
    twin = again(original)
    assert list(twin) == list(original) == original.range()
    for _ in range(100):
        assert again(twin.insert(3)) == original.insert(3)
    assert original.range(2, 5) == list(original)[2:5]


@pytest.mark.parametrize("again", WAYS)
def test_small_values_can_be_copied(again):
    assert again(oll.Update.delete(4)) == oll.Update.delete(4) != again(oll.Update.insert(4))
    assert str(again(oll.Respread(9))) == str(oll.Respread(9))

    class Crowded:
        def before(self, count):
            return []

        def after(self, count):
            return [(row, None) for row in range(count)]

    with pytest.raises(oll.OverLimit, match="50"):
        again(oll.Labels(limit=50)).insert(Crowded())


@pytest.mark.parametrize("again", WAYS)
def test_a_copy_of_a_sweep_outlives_its_scratch_folder(again):
    sweep = oll.sweep(algorithms=["pma"], workloads=["front"], n=10)
    runs, twin = sweep.runs, again(sweep)
    del sweep
    assert twin.runs == runs


def test_a_pickle_with_only_its_history_loads():
    folder = Path(__file__).parent / "fixtures"
    items = pickle.loads((folder / "list-1925106.pickle").read_bytes())
    assert [list(pair) for pair in items] == json.loads((folder / "list-1925106.json").read_text())


@pytest.mark.parametrize("algorithm", ["pma", "skiplist", "paced"])
def test_stored_slots_win_over_a_history_that_gives_others(algorithm):
    original = oll.OrderedList(algorithm)
    for step in range(40):
        original.insert(step // 2)
    original.remove(3)
    restored, steps, _ = original.__getstate__()
    slots = list(range(10, 10 + 2 * 39, 2))
    items = oll.OrderedList(algorithm)
    with pytest.warns(oll.OllWarning, match="stored slots are put back"):
        items.__setstate__((restored, steps, slots))
    known = {key: slot for (key, _), slot in zip(original, slots, strict=True)}
    assert list(items) == list(known.items()) == list(copy.copy(items)) and items.slot_of_key(0) == known[0]
    known.update(items.insert(5).moves)
    assert dict(items) == known and len(known) == 40 and list(copy.copy(items)) == list(items)
