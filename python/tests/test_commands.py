import contextlib
import datetime
import json
import os
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import oll
import pandas as pd
import polars as pl
import pyarrow.parquet
import pytest


def counts(summary):
    return {name: value for name, value in summary.items() if name != "seconds"}


@pytest.mark.parametrize("algorithm", ["skiplist", "pma", "hindsight", "labels"])
@pytest.mark.parametrize("every", [1, 7])
def test_a_run_is_the_binarys_to_the_digit(binary, algorithm, every):
    run = oll.simulate(workload="sawtooth", n=1e3, algorithm=algorithm, seed=4, every=every)
    assert os.listdir() == []
    flags = f"--workload sawtooth --n 1e3 --algorithm {algorithm} --seed 4 --every {every}"
    assert counts(run.summary) == counts(json.loads(binary(f"simulate {flags} --out t.parquet --json").stdout))
    run.trace.validate(full=True)
    assert run.trace.to_pydict() == pyarrow.parquet.read_table("t.parquet").to_pydict()
    assert run.trace.to_pandas()["writes"].sum() == pl.from_arrow(run.trace)["writes"].sum() == run.summary["writes"]


def test_keywords_take_pythons_values():
    settings = {"n": np.int64(99), "epsilon": Fraction(1, 16), "params": {"kappa": 2.5}, "check": np.True_}
    run = oll.simulate(workload="front", out=Path("-a b.csv"), seed=2**64 - 1, updates=None, **settings)
    assert (run.summary["slots"], run.summary["params"]["kappa"], run.summary["seed"]) == (106, 2.5, 2**64 - 1)
    assert len(pd.read_csv("-a b.csv")) == run.trace.num_rows == 99
    assert oll.simulate(workload="front", n=5, updates=0).trace.shape == (0, 12)
    with pytest.raises(ValueError, match="no_trace"):
        oll.simulate(workload="front", n=5, no_trace=True).plot()


@pytest.mark.parametrize("name, value", [("workload", "frnt"), ("epsilon", 2), ("n", -1), ("sede", 1), ("n", 1.5)])
def test_bad_input_has_the_commands_message(binary, name, value):
    with pytest.raises(ValueError) as caught:
        oll.simulate(**{"workload": "front", name: value})
    assert f"error: {caught.value}" in binary(f"simulate --workload front --{name}={value}").stderr


def test_a_trace_too_large_for_memory_is_refused():
    with pytest.raises(ValueError, match="no_trace"):
        oll.simulate(workload="churn", n=9, updates=8e9, algorithm="pma")


def test_a_warning_points_at_the_caller():
    with pytest.warns(oll.OllWarning, match="--engine has no effect") as caught:
        oll.simulate(workload="front", n=9, algorithm="pma", engine="fast")
    assert caught[0].filename == __file__


def ranks(keys):
    return [sum(earlier <= key for earlier in keys[:index]) for index, key in enumerate(keys)]


NUMBERS = [random.Random(index).randrange(-50, 50) for index in range(200)]
START = datetime.datetime(1970, 1, 2)
KINDS = {
    "ints": lambda number: number,
    "close floats": lambda number: 1 + number * 2.0**-52,
    "extreme floats": lambda number: number * 10.0 ** (6 * number),
    "huge ints": lambda number: number + 2**70,
    "words": lambda number: 'éa,"B'[number % 5] * (1 + number % 3) + "x",
    "times": lambda number: START + datetime.timedelta(days=number // 9, microseconds=number % 9),
    "days": lambda number: (START + datetime.timedelta(days=40 * number)).date(),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("holder", [list, iter, np.array, pd.Series, lambda keys: pd.DataFrame({"only": keys})])
def test_replayed_keys_get_pythons_order(kind, holder):
    keys = list(map(KINDS[kind], NUMBERS))
    assert oll.replay(holder(keys), algorithm="pma").trace["rank"].to_pylist() == ranks(keys)


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame, pyarrow.table])
def test_columns_make_one_key_and_may_hold_operations(table, capsys):
    data = table({"a": [number % 3 for number in NUMBERS], "b": NUMBERS, "c": NUMBERS[::-1]})
    expected = ranks([(number % 3, number) for number in NUMBERS])
    assert oll.replay(data, key=["a", "b"]).trace["rank"].to_pylist() == expected
    assert "read keys: " in capsys.readouterr().err
    log = table({"op": ["insert", "insert", "delete"], "key": [5, 7, 5]})
    assert oll.replay(log).summary["deletes"] == 1


@pytest.mark.parametrize("holder", [lambda keys: keys, pl.DataFrame])
@pytest.mark.parametrize("dtype, scale", [(pl.Object, 10**6), (pl.Int128, 2**100), (pl.Float32, 0.5), (pl.Int8, 1)])
def test_a_column_of_polars_is_ordered_by_its_values(holder, dtype, scale):
    keys = pl.Series("key", [number * scale for number in NUMBERS], dtype=dtype)
    assert oll.replay(holder(keys), algorithm="pma").trace["rank"].to_pylist() == ranks(NUMBERS)


@pytest.mark.parametrize("table", [dict, pd.DataFrame])
def test_a_column_of_mixed_values_is_refused_by_name_and_only_as_a_key(table):
    data = table({"price": NUMBERS, "remark": [number if number % 2 else object() for number in NUMBERS]})
    assert oll.replay(data, key="price").trace["rank"].to_pylist() == ranks(NUMBERS)
    for key in ["remark", ["price", "remark"], 2]:
        with pytest.raises(ValueError, match="column `remark`"):
            oll.replay(data, key=key)


def test_one_of_two_columns_with_the_same_name_is_not_picked_in_silence():
    data = pd.DataFrame([(number, -number) for number in NUMBERS], columns=["price", "price"])
    with pytest.raises(ValueError, match="`price`"):
        oll.replay(data, key="price")
    assert oll.replay(data, key=2).trace["rank"].to_pylist() == ranks([-number for number in NUMBERS])
    assert oll.replay(data.assign(id=NUMBERS), key="id").trace["rank"].to_pylist() == ranks(NUMBERS)


SIZES = ["small", "medium", "large"]
ORDERED = [
    lambda data: pl.DataFrame(data, schema_overrides={"size": pl.Enum(SIZES)}),
    lambda data: pd.DataFrame(data).astype({"size": pd.CategoricalDtype(SIZES, ordered=True)}),
]
UNORDERED = [
    lambda data: pl.DataFrame(data, schema_overrides={"size": pl.Categorical}),
    lambda data: pyarrow.table(pl.DataFrame(data, schema_overrides={"size": pl.Categorical})),
    lambda data: pd.DataFrame(data).astype({"size": "category"}),
]


@pytest.mark.filterwarnings("error::oll.OllWarning")
@pytest.mark.parametrize("table", ORDERED + UNORDERED)
def test_categories_are_read_by_their_values_and_an_order_of_their_own_is_warned_of(table):
    sizes = [SIZES[number % 3] for number in NUMBERS]
    data = table({"size": sizes, "price": NUMBERS})
    assert oll.replay(data, key="price").trace["rank"].to_pylist() == ranks(NUMBERS)
    for keys, key in [(data, "size"), (data, ["size"]), (data, 1), (data["size"], None)]:
        with pytest.warns(oll.OllWarning, match="categories' order") if table in ORDERED else contextlib.nullcontext():
            assert oll.replay(keys, key=key).trace["rank"].to_pylist() == ranks(sizes)


def test_data_that_has_no_order_is_refused_and_gaps_are_counted():
    for data in [[1, "a"], [(1, 2)], np.zeros((2, 2)), 5, {"a": [1], "b": [2]}, [1j]]:
        with pytest.raises(ValueError):
            oll.replay(data)
    with pytest.warns(oll.OllWarning, match="^keys: skipped 2 rows"):
        oll.replay([2.0, None, float("nan"), 1.0])


def test_compare_is_the_binarys(binary):
    result = oll.compare(workload="bursts", n=500, seeds=2, jobs=2)
    expected = json.loads(binary("compare --workload bursts --n 500 --seeds 2 --json").stdout)
    assert list(map(counts, result.summaries)) == list(map(counts, expected))
    assert result.table["algorithm"].to_pylist() == [run["algorithm"] for run in expected[::2]]
    assert "| rank |" in result._repr_markdown_() and "pma: rebalance" in result.plot(kind="causes").svg


def test_a_sweep_of_keywords_is_that_of_its_file(binary):
    grid = "algorithms = ['pma', {name = 'skiplist', kappa = [1, 4]}]\nworkloads = ['front']\nn = [50, 100]"
    Path("s.toml").write_text(f"{grid}\nepsilon = [0.5, '1/3']\nseeds = 2")
    binary("sweep s.toml --out theirs")
    algorithms = ["pma", {"name": "skiplist", "kappa": [1, 4]}]
    result = oll.sweep(
        algorithms=algorithms, workloads="front", n=np.array([50.0, 100.0]), epsilon=[0.5, Fraction(1, 3)], seeds=2
    )
    for folder in [result.folder, oll.sweep("s.toml", out="ours").folder]:
        assert (folder / "summary.csv").read_text() == Path("theirs/summary.csv").read_text()
    assert (result.runs.num_rows, result.summary.num_rows) == (24, 12)
    assert ">kappa<" in result.plot(x="kappa")._repr_svg_() and "Findings" in result.report().html
    folder = result.folder
    del result
    assert not folder.exists()
    assert oll.sweep(algorithms="pma", replays={"file": [3, 1, 2], "name": "mine"}).runs["updates"].to_pylist() == [3]
    with pytest.raises(ValueError, match="did you mean `pma`"):
        oll.sweep(algorithms=["pmaa"], workloads=["front"])


def test_pictures_are_the_binarys(binary):
    runs = [oll.simulate(workload="front", n=300, algorithm=name) for name in ["skiplist", "pma"]]
    figure = oll.plot(*runs, kind="tail")
    assert figure.svg == binary("plot --workload front --n 300 --algorithm skiplist,pma --kind tail --out -").stdout
    figure.save("tail.pdf", preset="column")
    assert Path("tail.pdf").read_bytes().startswith(b"%PDF")
    page = oll.explain()
    assert page.html == binary("explain --out -").stdout and page._repr_html_().startswith("<iframe")
    assert os.listdir() == ["tail.pdf"]


def test_a_table_of_parameters_names_an_algorithm_everywhere():
    run, table = {"workload": "front", "n": 300}, {"name": "pma", "grow": 3}
    writes = oll.simulate(**run, algorithm="pma", params={"grow": 3}).summary["writes"]
    assert oll.simulate(**run, algorithm=table).summary["writes"] == writes
    ranking = oll.compare(**run, algorithm=["apma", {"name": "pma", "grow": [0, 3]}])
    assert sorted(ranking.table["label"].to_pylist()) == ["apma", "pma", "pma grow=3"]
    assert "pma grow=3" in oll.explain(algorithm=[table]).html
    for name in (table, "pma grow=3"):
        items = oll.OrderedList(name, 300)
        assert sum(len(items.insert(0).moves) for _ in range(300)) == writes
    with pytest.raises(ValueError, match="one algorithm"):
        oll.simulate(**run, algorithm={"name": "pma", "grow": [1, 3]})
    with pytest.raises(ValueError, match=r"^unexpected argument '--bogus' found") as refusal:
        oll.simulate(**run, bogus=1)
    assert "Usage" not in str(refusal.value) and "--help" not in str(refusal.value)
