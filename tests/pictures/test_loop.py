"""The guide's shell loop, and its examples for pandas and gnuplot."""

import os
import re
import subprocess
import sys
from pathlib import Path

GUIDE = (Path(__file__).parents[2] / "docs" / "simulate.md").read_text(encoding="utf-8")


def test_pandas_and_gnuplot_read_the_loop_and_the_trace(tmp_path):
    section = GUIDE.split("## A shell loop")[1].split("\n## ")[0]
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", section, re.DOTALL))
    path = f"{Path(os.environ['OLL']).parent}{os.pathsep}{os.environ['PATH']}"

    def run(*command):
        env = {**os.environ, "PATH": path}
        return subprocess.run(command, cwd=tmp_path, env=env, check=True, capture_output=True, text=True)

    drift = re.findall(r"drift +([\d.]+)", run("bash", "-ec", blocks["sh"]).stdout)[-1]
    printed = run(sys.executable, "-c", blocks["python"]).stdout
    assert printed.count("4000") == 2
    assert f"{float(printed.split()[-1]):.2f}" == drift

    (tmp_path / "plots.gp").write_text(blocks["gnuplot"])
    assert run("gnuplot", "plots.gp").stderr == ""
    assert (tmp_path / "cost.svg").read_text().count("<use ") >= 12
    assert "heavy_slack" in (tmp_path / "slack.svg").read_text()
