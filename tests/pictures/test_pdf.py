import subprocess

import pytest
from PIL import Image, ImageChops, ImageFilter

RUN = "--workload front --algorithm skiplist,pma --epsilon 0.5"


@pytest.mark.parametrize("flags", ["--n 900", "--n 12", "--n 900 --kind tail", "--n 900 --kind causes"])
def test_a_pdf_embeds_its_font_and_renders_as_the_png(oll, tmp_path, flags):
    def poppler(*words):
        done = subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, text=True)
        assert not done.stderr
        return done.stdout

    for name in ["figure.pdf", "figure.png"]:
        oll(f"plot {RUN} {flags} --preset wide --title 'κ, ε and 2²⁰' --out {name}")
    (font,) = poppler("pdffonts", "figure.pdf").splitlines()[2:]
    assert "DejaVuSans" in font and "TrueType" in font and font.split()[-5:-2] == ["yes"] * 3
    assert "κ, ε and 2²⁰" in poppler("pdftotext", "-raw", "figure.pdf", "-")

    poppler("pdftoppm", "-png", "-r", "384", "-singlefile", "figure.pdf", "rendered")
    ours, theirs = (Image.open(tmp_path / name).convert("L") for name in ["figure.png", "rendered.png"])
    assert ours.width == 7 * 384 and abs(theirs.height - ours.height) <= 1
    blurred = [image.crop((0, 0, *ours.size)).filter(ImageFilter.GaussianBlur(5)) for image in (ours, theirs)]
    inside = ImageChops.difference(*blurred).crop((0, 0, ours.width, ours.height - 16))
    assert ours.getextrema() == (0, 255) and inside.getextrema()[1] < 50


def test_outlines_look_like_the_font_and_embed_none(oll, tmp_path):
    pictures = []
    for name, flag in [("font", ""), ("outlines", "--outlines")]:
        oll(f"plot {RUN} --n 90 --kind tail --preset wide {flag} --out {name}.pdf")
        subprocess.run(["pdftoppm", "-png", "-r", "300", "-singlefile", f"{name}.pdf", name], cwd=tmp_path, check=True)
        pictures.append(Image.open(tmp_path / f"{name}.png").convert("L").filter(ImageFilter.GaussianBlur(5)))
    assert b"Font" not in (tmp_path / "outlines.pdf").read_bytes()
    assert ImageChops.difference(*pictures).getextrema()[1] < 50
