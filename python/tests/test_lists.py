import collections
import random
import runpy
import sqlite3
import types
from pathlib import Path

import oll
import pytest


@pytest.mark.parametrize("algorithm", ["hindsight", "pma", "skiplist", "labels"])
def test_a_list_keeps_to_a_plain_model(algorithm):
    ours, model, labels, coins = oll.OrderedList(algorithm), [], {}, random.Random(1)
    for _ in range(600):
        rank, choice = coins.randrange(len(model) or 1), coins.random() if model else 0
        if choice < 0.6:
            change = ours.insert_batch(rank, 2)
            model[rank:rank] = [change.key, change.key + 1]
        elif choice < 0.8:
            change = ours.remove_key(model.pop(rank))
            del labels[change.key]
        else:
            change = ours.move_key(model[0], rank)
            model.insert(rank, model.pop(0))
        for key, slot in change.safe_moves:
            assert slot not in labels.values() or labels[key] == slot
            labels[key] = slot
        assert list(ours) == [(key, labels[key]) for key in model]
    assert (len(ours), ours[-1][0], ours.rank_of_key(model[5]), ours.slot_of_key(-1)) == (
        len(model),
        model[-1],
        5,
        None,
    )


def test_a_refusal_is_a_value_error():
    full = oll.OrderedList("pma", 1)
    assert full.restore([1]).moves == []
    empty = types.SimpleNamespace(before=lambda count: [], after=lambda count: [])
    refused = [
        lambda: full.insert(0),
        lambda: full.remove(-1),
        lambda: full.remove_key(7),
        lambda: oll.OrderedList("pmaa"),
        lambda: oll.OrderedList(epsilon=float("nan")),
        lambda: oll.OrderedList().insert_batch(0, 2**62),
        lambda: oll.Labels(64),
        lambda: oll.Labels().insert_batch(empty, 2**52),
        lambda: oll.Labels(2).insert_batch(empty, 5),
    ]
    for call in refused:
        with pytest.raises(ValueError):
            call()
    with pytest.raises(ZeroDivisionError):
        oll.Labels().insert(types.SimpleNamespace(before=lambda count: 1 / 0))


def test_the_sqlite_example_keeps_its_order_from_a_full_column():
    example = types.SimpleNamespace(**runpy.run_path(Path(__file__).parents[1] / "examples/sqlite_list.py"))
    database, model, coins = example.connect(":memory:"), list(range(1, 51)), random.Random(2)
    database.executemany("INSERT INTO items (id, position, text) VALUES (?, ?, ?)", [(row, row, row) for row in model])
    for _ in range(400):
        row = model.pop(coins.randrange(len(model))) if coins.random() < 0.3 else None
        rank = coins.choice([0, 20, len(model) // 2])
        after = model[rank - 1] if rank else None
        if row is None:
            row = example.insert(database, str(max(model) + 1), after)
        else:
            example.move(database, row, after)
        model.insert(rank, row)
    assert example.texts(database) == list(map(str, model))


@pytest.mark.parametrize("position", ["0", "(id + 1) / 2", "NULL", "id"])
@pytest.mark.parametrize("rows", [3, 5000])
def test_the_example_adopts_an_old_table(position, rows):
    with sqlite3.connect("old.db") as old:
        old.execute("CREATE TABLE items (id INTEGER PRIMARY KEY, position INTEGER, text TEXT)")
        old.executemany("INSERT INTO items VALUES (?1, NULL, ?1)", [(row,) for row in range(1, rows + 1)])
        old.execute(f"UPDATE items SET position = {position}")
    old.close()
    example = types.SimpleNamespace(**runpy.run_path(Path(__file__).parents[1] / "examples/sqlite_list.py"))
    database = example.connect("old.db")
    example.insert(database, "second", after=1)
    example.insert(database, "first", after=None)
    example.move(database, [3, 2], after=None, list_id=2)
    assert example.texts(database) == ["first", "1", "second", *map(str, range(4, rows + 1))]
    assert example.texts(database, 2) == ["3", "2"]
    database.close()


def test_a_list_with_a_growth_writes_what_a_run_counts():
    run = oll.simulate(workload="front", n=500, algorithm="hindsight", growth=1.25).summary
    items = oll.OrderedList("hindsight", growth=1.25)
    assert sum(len(items.insert(0).moves) for _ in range(500)) == run["writes"]
    assert (items.slots, run["resizes"]) == (run["slots"], 10)
    with pytest.raises(ValueError, match="growth must be above 1"):
        oll.OrderedList(growth=1)


def test_a_label_that_is_no_integer_is_named_with_its_row():
    place = types.SimpleNamespace(before=lambda count: [("milk", 1.5)], after=lambda count: [])
    with pytest.raises(TypeError, match=r"row 'milk' has the label 1\.5.*convert\.sql"):
        oll.Labels().insert(place)


def test_the_sqlite_example_seeks_among_ties_and_a_respread_keeps_to_its_limit():
    example = types.SimpleNamespace(**runpy.run_path(Path(__file__).parents[1] / "examples/sqlite_list.py"))
    database, steps = example.connect(":memory:"), []
    rows = [(row, row if row >= 5000 else None) for row in range(10_000)]
    database.executemany("INSERT INTO items (id, position, text) VALUES (?, ?, '')", rows)
    database.set_progress_handler(lambda: steps.append(1), 100)
    place = example.behind(database, 1, 2500)
    assert [row for row, _ in [*place.before(2), *place.after(2)]] == [2500, 2499, 2501, 2502] and len(steps) < 10

    progress, written = oll.Respread(len(rows)), collections.Counter()
    while progress.label is not None:
        place = example.Place(database, 1, progress.label, example.MOST)
        change, progress = oll.Labels(limit=100).respread(progress, place, 5000)
        assert len(change.rewrites) <= 100
        example.rewrite(database, 1, change)
        written.update(row for row, _ in change.rewrites)
    assert max(written.values()) <= 2 and len(written) == len(rows)
