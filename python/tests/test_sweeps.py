import contextlib
import importlib
import json
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import oll
import pytest

GRID = {"algorithms": ["pma", {"name": "skiplist", "kappa": [2, 4]}], "workloads": ["random"], "n": 200, "seeds": 2}
CLASS = """import oll
{before}
class Mine(oll.Algorithm):
    {member}
    def update(self, update, array, layout{default}):
        {use}
        layout.begin(0, self.slots)
        layout.fill(0, len(array) + 1)
"""


class Packed(oll.Algorithm):
    def update(self, update, array, layout):
        if self.params["stop"] == 1:
            raise KeyError("lost it")
        if self.params["stop"] == 2 and not Path("mended").exists():
            os._exit(1)
        layout.begin(0, self.slots)
        layout.fill(0, len(array) + 1)

    parameters = {"stop": 0}  # noqa: RUF012


class AtOnce:
    """Makes each run as it is submitted, after `before` has had its way with the arguments."""

    def __init__(self, before=lambda arguments: arguments):
        self.before = before
        self.count = 0

    def submit(self, function, *arguments):
        self.count += 1
        future = Future()
        try:
            future.set_result(function(*self.before(pickle.loads(pickle.dumps(arguments)))))
        except Exception as error:
            future.set_exception(error)
        return future


def counts(sweep):
    return sweep.runs.drop_columns("seconds").to_pylist()


@contextlib.contextmanager
def dask():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        yield client.get_executor()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("make", [lambda: ProcessPoolExecutor(2), dask])
def test_an_executor_makes_the_runs_of_a_plain_sweep(make, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
    grid = {**GRID, "algorithms": [*GRID["algorithms"], Packed], "traces": True}
    grid["workloads"] = ["random", {"file": [3, 1, 2, 7, 5], "name": "mine"}]
    plain = oll.sweep(**grid, out="plain")
    with make() as pool:
        remote = oll.sweep(**grid, out="remote", executor=pool)
    assert counts(remote) == counts(plain) and len(counts(plain)) == 16
    traces = [
        {path.name: path.read_bytes() for path in Path(name).glob("traces/*.csv")} for name in ("plain", "remote")
    ]
    assert traces[0] == traces[1] and len(traces[0]) == 16

    resumed = AtOnce()
    oll.sweep(**{**grid, "seeds": 3}, out="remote", executor=resumed, rerun=["pma"])
    assert resumed.count == 8 + 4


def test_a_class_that_is_sent_whole_runs_under_dask():
    class Local(oll.Algorithm):
        def update(self, update, array, layout):
            layout.begin(0, self.slots)
            layout.fill(0, len(array) + 1)

    with dask() as pool:
        assert oll.sweep(algorithms=[Local], workloads=["front"], n=10, executor=pool).runs["writes"].to_pylist() == [
            55
        ]


def test_a_failed_future_is_recorded_and_a_broken_executor_is_resumed():
    grid = {"workloads": ["front"], "n": 10}
    with ProcessPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="1 of 2 runs failed.*KeyError") as raised:
        oll.sweep(**grid, algorithms=[{"name": Packed, "stop": [0, 1]}], executor=pool)
    assert raised.value.sweep.runs["status"].to_pylist() == ["ok", "failed"]

    grid |= {"algorithms": [{"name": Packed, "stop": [0, 2]}], "out": "s"}
    with ProcessPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="executor has broken") as raised:
        oll.sweep(**grid, executor=pool)
    assert raised.value.sweep.runs["status"].to_pylist() == ["ok"] and isinstance(
        raised.value.__cause__, BrokenExecutor
    )
    Path("mended").touch()
    again = AtOnce()
    assert oll.sweep(**grid, executor=again).runs.num_rows == 2 and again.count == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: Path("keys.csv").unlink(missing_ok=True), "keys.csv"),
        (lambda: Path("keys.csv").write_text("key\n1\n2\n3\n9\n"), "`keys` has another content"),
        (lambda: Path("p.sh").write_text("exit 1"), "program mine has another content.*p.sh"),
        (None, "version"),
    ],
)
def test_a_worker_says_what_it_lacks(change, cause):
    def before(arguments):
        if change is None:
            return ("0.0.1", *arguments[1:])
        change()
        return arguments

    Path("keys.csv").write_text("key\n1\n2\n3\n")
    Path("p.sh").write_text('read _; echo; while read _ key rank; do echo "$key $rank"; done')
    with pytest.raises(RuntimeError, match=f"the worker on .* cannot make this run: .*{cause}"):
        oll.sweep(algorithms=["mine"], replays=["keys.csv"], programs={"mine": "sh p.sh"}, executor=AtOnce(before))


def test_results_are_stored_as_they_arrive_and_ctrl_c_cancels_the_rest():
    futures, shown = [], []

    class OnlyTheFirst(AtOnce):
        def submit(self, *call):
            futures.append(Future() if futures else super().submit(*call))
            return futures[-1]

    def interrupt(done, total):
        shown.append((done, total, len(list(Path("s").glob("runs/*.json")))))
        if done:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as raised:
        oll.sweep(**GRID, out="s", executor=OnlyTheFirst(), progress=interrupt)
    assert shown[-1] == (200, 1200, 1) and raised.value.sweep.runs.num_rows == 1
    assert [future.cancelled() for future in futures] == [False] + [True] * 5


def test_futures_need_not_call_back_and_classes_run_side_by_side():
    meeting = threading.Barrier(2, timeout=60)

    class Plain:
        def __init__(self, future):
            self.done, self.result = future.done, future.result

    class Meets:
        def submit(self, function, *arguments):
            return Plain(pool.submit(lambda: (meeting.wait(), time.sleep(0.01), function(*arguments))[2]))

    with ThreadPoolExecutor(2) as pool:
        assert oll.sweep(algorithms=[Packed], workloads=["front"], n=9, seeds=2, executor=Meets()).runs.num_rows == 2


def test_an_error_carries_the_work_that_was_done():
    with pytest.raises(RuntimeError, match="1 of 2 runs failed") as raised:
        oll.sweep(algorithms=["pma", "bad"], workloads=["front"], n=9, programs={"bad": "false"})
    assert raised.value.sweep.runs["status"].to_pylist() == ["ok", "failed"]
    assert str(raised.value.sweep.folder / "runs.csv") in str(raised.value)
    with pytest.raises(RuntimeError) as raised:
        oll.compare(algorithm=["pma", "bad"], workload="front", n=9, program="bad=false")
    assert len(raised.value.comparison.summaries) == 1


def test_shards_merge_and_a_folder_opens_by_its_name():
    parts = [oll.sweep(**GRID, shard=f"{index}/2", out=f"p{index}") for index in range(2)]
    with pytest.raises(RuntimeError, match="not complete") as raised:
        oll.merge(parts[0], out="whole")
    assert raised.value.sweep.runs.num_rows == 3
    oll.merge("p1", out="whole")
    assert counts(oll.Sweep("whole")) == counts(oll.merge(parts)) == counts(oll.sweep(**GRID))
    with pytest.raises(ValueError, match="not a sweep"):
        oll.Sweep(".")

    manifest = json.loads(Path("whole/sweep.json").read_text())
    manifest["grids"][0]["inputs"][0]["fingerprint"] = "edited"
    Path("whole/sweep.json").write_text(json.dumps(manifest))
    with pytest.warns(oll.OllWarning, match="another grid"):
        assert oll.Sweep("whole").summary.num_rows == 0


def load(monkeypatch, **parts):
    monkeypatch.syspath_prepend(".")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("deep.py").write_text("GAP = 1")
    Path("near.py").write_text("import deep\ndef gap(): return deep.GAP")
    Path("mine.py").write_text(CLASS.format(**{"before": "", "member": "", "default": "", "use": "", **parts}))
    for name in ("mine", "near", "deep"):
        sys.modules.pop(name, None)
    importlib.invalidate_caches()
    return importlib.import_module("mine").Mine


def sweep_of(kind, **more):
    """The runs that the folder then has, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        oll.sweep(algorithms=[kind], workloads=["front"], n=5, out="s", **more)
    return len(os.listdir("s/runs")), [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("before", "use", "named"),
    [
        ("import functools\nshift = functools.partial(max, 1)", "shift(2)", "shift"),
        ("import dataclasses\n@dataclasses.dataclass\nclass C:\n    gap: int\nconf = C(1)", "conf.gap", "conf"),
        ("import argparse\nargs = argparse.Namespace(gap=1)", "args.gap", "args"),
        ("table = {1: 2}", "table[1]", "table"),
        ("gaps = [1]", "gaps[0]", "gaps"),
        ("import near", "near.gap()", "deep"),
        ("", "import deep", "deep"),
    ],
)
def test_what_an_identity_cannot_cover_is_named_when_runs_are_reused(before, use, named, monkeypatch):
    kind = load(monkeypatch, before=before, use=use)
    assert sweep_of(kind) == (1, [])
    (warning,) = sweep_of(kind)[1]
    assert f"does not cover `{named}`" in warning
    assert sweep_of(kind, rerun="Mine") == (1, [])


def test_a_default_counts_and_a_class_can_state_its_identity(monkeypatch):
    for runs, gap in enumerate((1, 2), 1):
        kind = load(monkeypatch, before=f"import math\nGAP = {gap}", default=", *, gap=GAP", use="math.floor(gap)")
        assert sweep_of(kind) == sweep_of(kind) == (runs, [])
    for runs, version, use in [(3, "1", "gaps[0]"), (3, "1", "gaps[-1]"), (4, "2", "gaps[-1]")]:
        assert sweep_of(load(monkeypatch, before="gaps = [1]", member=f"identity = '{version}'", use=use)) == (runs, [])
