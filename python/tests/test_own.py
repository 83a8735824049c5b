import importlib
import traceback
from pathlib import Path

import oll
import pytest


class Respread(oll.Algorithm):
    def update(self, update, array, layout):
        layout.respread(0, array.slots, len(array) + (1 if update.op == "insert" else -1))
        return "spread"


class Packed(oll.Algorithm):
    parameters = {"start": 0}

    def __init__(self):
        self.start = int(self.params["start"])

    def update(self, update, array, layout):
        layout.begin(0, self.slots)
        layout.fill(self.start, self.start + len(array) + 1)


class Front(oll.Adversary):
    def next(self, view):
        assert all(view.array[view.array.rank_of(slot)] == (key, slot) for key, slot in view.moves)
        return oll.Update.insert(0)


def test_the_array_counts_for_an_own_algorithm():
    for workload, writes in [("front", 5050), ("back", 100), (Front, 5050)]:
        run = oll.simulate(workload=workload, n=100, algorithm=Packed, params={"start": 3}, check=True)
        assert (run.summary["writes"], run.summary["params"]) == (writes, {"start": 3})
    assert oll.simulate(workload="churn", n=50, algorithm=Respread(), check=True).summary["touched"] == 25 * 99


def test_they_run_beside_the_built_in_ones():
    own, built_in = (
        oll.compare(workload=workload, n=200, algorithm=[Packed, "pma"], seeds=2) for workload in [Front(), "front"]
    )
    assert own.table["algorithm"].to_pylist() == ["pma", "Packed"]
    assert own.table["writes_per_update"] == built_in.table["writes_per_update"]
    swept = oll.sweep(algorithms=[{"name": Packed, "start": [0, 1]}], workloads=[Front], n=20)
    assert swept.summary["label"].to_pylist() == ["Packed", "Packed start=1"]
    assert "gave the cause “spread”" in oll.explain(algorithm=["pma", Respread]).html


def test_each_run_has_its_own_copy_and_may_get_predictions():
    class Oracle(oll.Algorithm):
        def __init__(self):
            self.ranks = []

        def predict(self, rank):
            self.ranks.append(rank)

        def update(self, update, array, layout):
            assert len(self.ranks) == len(array) + 1
            layout.respread(self.ranks[-1], self.ranks[-1] + 1, 1)

    result = oll.compare(workload="random", n=99, algorithm=Oracle(), prediction_error=0, seeds=2, check=True)
    assert [(run["writes"], run["predictions"]) for run in result.summaries] == [(99, "oracle")] * 2


class Divides(Respread):
    def update(self, update, array, layout):
        return super().update(update, array, layout) * (1 // (6 - len(array)) + 1)


class Stops(Front):
    def next(self, view):
        return oll.Update.insert(0 // (6 - len(view.array)))


@pytest.mark.parametrize("algorithm, workload", [(Divides, "front"), ("pma", Stops)])
def test_an_exception_comes_back_with_its_traceback_and_step(algorithm, workload):
    for command in [oll.simulate, oll.compare, oll.explain, oll.plot, oll.sweep]:
        names = ["algorithms", "workloads"] if command is oll.sweep else ["algorithm", "workload"]
        with pytest.raises(ZeroDivisionError) as caught:
            command(n=20, **dict(zip(names, [algorithm, workload], strict=True)))
        assert caught.value.step == 7 and "at step 7" in caught.value.__notes__[0]
        assert "// (6 - len(" in traceback.format_tb(caught.tb)[-1]


@pytest.mark.parametrize(
    "update, error, message",
    [
        (lambda array, layout: None, RuntimeError, "Wrong: step 1"),
        (lambda array, layout: layout.respread(0, 4, 2), RuntimeError, "slots for 2 keys"),
        (lambda array, layout: layout.respread(0, 4, 2**62), RuntimeError, "step 1"),
        (lambda array, layout: layout.respread(0, 2**62, 1), RuntimeError, "not within the array"),
        (lambda array, layout: layout.respread(0, 4, 1) or "two words", RuntimeError, "is not a word"),
        (lambda array, layout: layout.place(-1), ValueError, "-1"),
        (lambda array, layout: array.slot_of(0), IndexError, "rank 0"),
        (lambda array, layout: 5, TypeError, "must return a word"),
    ],
)
def test_a_wrong_answer_is_an_exception(update, error, message):
    wrong = type("Wrong", (oll.Algorithm,), {"update": lambda self, _, array, layout: update(array, layout)})
    with pytest.raises(error, match=message):
        oll.simulate(workload="front", n=9, algorithm=wrong)


def test_checks_and_constructors_can_fail_and_a_kept_array_is_dead():
    kept = []

    class Keeps(Respread):
        def check(self, array):
            kept.append(array)
            assert len(array) < 3

    with pytest.raises(AssertionError) as caught:
        oll.simulate(workload="front", n=9, algorithm=Keeps, check=True)
    assert caught.value.step == 3
    with pytest.raises(RuntimeError, match="only during the call"):
        len(kept[0])
    with pytest.raises(TypeError, match="abstract"):
        oll.simulate(workload="front", n=9, algorithm=oll.Algorithm)
    with pytest.raises(ValueError, match="a `name` of its own"):
        oll.compare(workload="front", n=9, algorithm=[Respread(), Respread()])
    with pytest.raises(RuntimeError, match="the adversary Front: step 10"):
        oll.simulate(workload=Front, n=9, updates=10)


def test_a_figure_saved_as_svg_makes_its_run_once():
    runs = []

    class Counted(Respread):
        def __init__(self):
            runs.append(self)

    figure = oll.plot(workload="front", n=9, algorithm=Counted, out="f.svg")
    assert len(runs) == 1 and figure.svg == Path("f.svg").read_text(encoding="utf-8")


class Chase(oll.Adversary):
    parameters = {"rank": 0}

    def next(self, view):
        return oll.Update.insert(min(int(self.params["rank"]), len(view.array)))


def test_an_adversary_takes_parameters():
    run = oll.simulate(workload={"name": Chase, "rank": 1000}, n=50, algorithm=Packed)
    assert (run.summary["workload"], run.summary["writes"]) == ("Chase rank=1000", 50)


def test_an_own_algorithm_can_be_searched_and_can_lead():
    found = oll.search(algorithm=Respread, against="pma", n=16, budget=40, seeds=1)
    writes = [
        oll.simulate(workload=found.save("f.toml"), n=16, algorithm=own).summary["writes"] for own in (Respread, "pma")
    ]
    assert found.summary["sizes"][0]["found"]["mean"] == pytest.approx(writes[0] / writes[1])
    assert oll.simulate(workload="front", n=400, algorithm=oll.Paced(Respread), check=True).summary["max_writes"] == 100


def test_many_slots_are_placed_at_once():
    numpy = pytest.importorskip("numpy")

    class Evens(oll.Algorithm):
        def update(self, update, array, layout):
            layout.begin(0, self.slots)
            slots = numpy.arange(len(array) + 1)[::-1] * 2
            layout.place_all(slots if len(array) % 2 else list(slots))

    assert oll.simulate(workload="front", n=100, algorithm=Evens, check=True).summary["writes"] == 5050


def test_a_class_wins_over_a_built_in_name_and_is_never_taken_for_it():
    with pytest.warns(oll.OllWarning, match="name of a built-in algorithm"):
        run = oll.simulate(workload="front", n=99, algorithm=type("paced", (Packed,), {})).summary
    assert (run["writes"], run["not_built_in"]) == (4950, "algorithm")
    grid = {"algorithms": [Packed], "n": 99, "out": "s"}
    built_in = oll.sweep(workloads=["merge"], **grid).runs["writes"].to_pylist()
    with pytest.warns(oll.OllWarning, match="name of a built-in workload"):
        own = oll.sweep(workloads=[type("merge", (Front,), {})], **grid).runs
    assert own["writes"].to_pylist() == [4950] != built_in and own["not_built_in"].to_pylist() == ["workload"]


def test_a_sweep_runs_changed_code_again(monkeypatch):
    def writes(gap):
        source = f"import oll\nGAP = {gap}\nclass Mine(oll.Algorithm):\n    def update(self, update, array, layout):\n"
        source += "        layout.begin(0, self.slots)\n"
        source += "        layout.fill(GAP * len(array), GAP * len(array) + len(array) + 1)\n"
        Path(f"mine{gap}.py").write_text(source)
        mine = importlib.import_module(f"mine{gap}").Mine
        return oll.sweep(algorithms=[mine], workloads=["front"], n=10, out="s").runs["writes"].to_pylist()

    monkeypatch.syspath_prepend(".")
    assert (writes(0), writes(1)) == ([55], [55]) and len(list(Path("s/runs").iterdir())) == 2
    assert writes(0) == [55] and len(list(Path("s/runs").iterdir())) == 2

    unknown = type("Unknown", (Packed,), {})
    oll.sweep(algorithms=[unknown], workloads=["front"], n=10, out="u")
    with pytest.warns(oll.OllWarning, match="Unknown"):
        oll.sweep(algorithms=[unknown], workloads=["front"], n=10, out="u")


def test_a_sweep_records_the_exception():
    class Broken(oll.Algorithm):
        def update(self, update, array, layout):
            raise KeyError("lost it")

    with pytest.raises(KeyError):
        oll.sweep(algorithms=[Broken], workloads=["front"], n=10, out="s")
    assert "step 1: KeyError: 'lost it'" in Path("s/runs.csv").read_text()
