"""scripts/get_data.py. The tests that need the real inputs are skipped without OLL_DATA."""

import gzip
import hashlib
import http.server
import importlib.util
import io
import os
import sys
import tarfile
import threading
import zipfile
from pathlib import Path

import pytest

spec = importlib.util.spec_from_file_location("get_data", Path(__file__).parents[2] / "scripts/get_data.py")
get_data = sys.modules["get_data"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(get_data)

DATA = Path(os.environ.get("OLL_DATA", "no such folder"))
READINGS = b"timestamp,value\n1,2.50\n2,3\n"
EXTRACT = b"value\n2.50\n3\n"


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["get_data.py", *map(str, arguments)])
        return get_data.main(), *capsys.readouterr()

    return run


@pytest.fixture
def small_inputs(monkeypatch):
    digest = hashlib.sha256(EXTRACT).hexdigest()
    inputs = [get_data.Input(f"keys/{name}.csv.gz", f"o/r/c/{name}.csv", get_data.temperature, digest) for name in "ab"]
    monkeypatch.setattr(get_data, "INPUTS", inputs)


@pytest.fixture
def server(monkeypatch):
    """Serves `files`, each of which is its bytes and the length that is announced."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            if self.path not in server.files:
                return self.send_error(404)
            content, length = server.files[self.path]
            self.send_response(200)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.files = {f"/o/r/c/{name}.csv": (READINGS, len(READINGS)) for name in "ab"}
    server.asked = []
    server.address = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def names(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_only_what_is_wrong_is_downloaded_again(run, small_inputs, server, tmp_path):
    assert run(tmp_path, "--mirror", server.address)[0] == 0
    damaged = tmp_path / "keys/b.csv.gz"
    damaged.write_bytes(damaged.read_bytes()[:-5])
    assert run(tmp_path, "--mirror", server.address)[0] == 0
    assert server.asked == ["/o/r/c/a.csv", "/o/r/c/b.csv", "/o/r/c/b.csv"]
    assert gzip.decompress(damaged.read_bytes()) == EXTRACT


@pytest.mark.parametrize(
    ("served", "cause"),
    [
        (None, "404"),
        ((READINGS[:20], len(READINGS)), "cannot download"),
        ((READINGS[:-4], len(READINGS) - 4), "wrong digest"),
        ((b"<html>\n</html>", 14), "damaged or is another file"),
    ],
)
def test_a_bad_download_leaves_no_file_and_the_rest_are_made(run, small_inputs, server, tmp_path, served, cause):
    del server.files["/o/r/c/a.csv"]
    if served:
        server.files["/o/r/c/a.csv"] = served
    status, _, errors = run(tmp_path, "--mirror", server.address)
    assert status == 1
    assert "a.csv.gz" in errors and cause in errors
    assert names(tmp_path) == ["b.csv.gz"]


def test_sources_are_read_gzipped_or_not(run, small_inputs, tmp_path):
    (tmp_path / "a.csv").write_bytes(READINGS)
    status, _, errors = run(tmp_path / "out", "--sources", tmp_path)
    assert status == 1 and "has no b.csv" in errors
    (tmp_path / "b.csv.gz").write_bytes(gzip.compress(READINGS))
    assert run(tmp_path / "out", "--sources", tmp_path)[0] == 0
    assert names(tmp_path / "out") == ["a.csv.gz", "b.csv.gz"]


def test_flights_are_sorted_stably_by_departure():
    table = (
        b"year,month,day,sched_dep_time,dep_delay,carrier,tailnum,dest\n"
        b"2013,1,2,105,-5,UA,N3,IAH\n2013,1,1,5,NA,AA,NA,MIA\n2013,1,1,2359,61,AA,N2,MIA\n2013,1,1,515,2,B6,N1,BOS\n"
    )
    zipped, package = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("flights.csv", table)
    with tarfile.open(fileobj=package, mode="w") as archive:
        member = tarfile.TarInfo(get_data.FLIGHTS_IN_PACKAGE)
        member.size = len(zipped.getvalue())
        archive.addfile(member, io.BytesIO(zipped.getvalue()))
    for source in (table, zipped.getvalue(), package.getvalue()):
        rows = get_data.flights(source).decode().splitlines()[1:]
        assert rows == ["317,315,B6,BOS,N1", "1500,1505,UA,IAH,N3", "1500,1439,AA,MIA,N2"]


@pytest.mark.skipif(not (DATA / "keys").is_dir(), reason="needs the real inputs")
def test_the_digests_are_those_of_the_real_inputs():
    assert [own.path for own in get_data.INPUTS if not get_data.is_there(own, DATA / own.path)] == []


@pytest.mark.skipif(not (DATA / "sources").is_dir(), reason="needs the sources of the extracts")
def test_the_extracts_are_made_byte_for_byte(run, tmp_path):
    status, _, errors = run(tmp_path, "--sources", DATA / "sources")
    assert status == 1 and "flights.csv.gz" in errors
    assert names(tmp_path) == ["rates.csv.gz", "temperature.csv.gz", "words.csv.gz"]
    for name in names(tmp_path):
        made, ours = ((folder / "keys" / name).read_bytes() for folder in (tmp_path, DATA))
        assert gzip.decompress(made) == gzip.decompress(ours)
