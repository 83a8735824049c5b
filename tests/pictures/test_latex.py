import subprocess

NAME = r"a_b & 5% #1 $x^2$ {y} ~\z <κ> −≤√·³Δ₂ΑΩ⌈ℓ⌉ [k] é 日 --fast"


def test_tables_compile_and_show_every_name_as_it_is(oll, tmp_path):
    (tmp_path / "s.toml").write_text(
        "algorithms = ['pma', 'apma']\nworkloads = ['front']\nepsilon = [1, 0.5]\nn = 99\nseeds = 2"
    )
    oll("sweep s.toml --out s")
    oll(f"report s --table report.tex --label 'pma={NAME}' --label 'apma=[1]*'")
    oll("compare --workload random --n 99 --seeds 2 --algorithm pma,tags --baseline pma --out compare.tex")
    body = r"\input{report.tex}\par\input{compare.tex}"
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\hoffset=-4cm\begin{{document}}\tiny{body}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, check=True, capture_output=True)
    text = subprocess.run(
        ["pdftotext", "paper.pdf", "-"], cwd=tmp_path, check=True, capture_output=True, text=True
    ).stdout
    assert all(part in text for part in ["& 5% #1 $x", "{y}", "[1]*", "--fast", "U+65E5", "tags"]), text
