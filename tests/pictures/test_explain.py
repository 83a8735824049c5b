import csv
import re

import pytest
from playwright.sync_api import expect

RUN = "--workload churn --n 20"


def step(page):
    return int(page.input_value("#slider"))


def row(page, which):
    script = "boxes => boxes.map(box => [box.dataset.key, box.dataset.slot])"
    return dict(page.eval_on_selector_all(f"[data-row={which}]", script))


@pytest.mark.parametrize("algorithm", ["skiplist", "skiplist-steered", "pma", "labels"])
def test_each_step_shows_the_moves_of_the_log(oll, visit, tmp_path, algorithm):
    oll(f"explain {RUN} --algorithm {algorithm}")
    oll(f"simulate {RUN} --algorithm {algorithm} --out t.csv --moves m.csv")
    trace, log = (list(csv.DictReader((tmp_path / name).read_text().splitlines())) for name in ["t.csv", "m.csv"])
    page = visit("explain.html")
    for update in trace:
        moves = {move["key"]: move["slot"] for move in log if move["step"] == update["step"]}
        assert dict(row(page, "after").items() - row(page, "before").items()) == moves
        assert len(row(page, "after")) == int(update["len"])
        assert page.locator(".move").count() == len(moves) - (update["op"] == "insert")
        assert f"cost {update['writes']} write" in page.inner_text(".sentence")
        assert (page.locator(".laid-out").count() > 0) == algorithm.startswith("skiplist")
        page.keyboard.press("ArrowRight")


def test_buttons_keys_slider_and_links_choose_the_step(oll, visit):
    oll(f"explain {RUN} --steps 3..18")
    page = visit("explain.html#step=7")
    assert step(page) == 7
    for key, expected in [("ArrowLeft", 6), ("PageDown", 16), ("End", 18), ("ArrowRight", 18), ("Home", 3)]:
        page.keyboard.press(key)
        assert step(page) == expected
    page.click("#next")
    assert step(page) == 4 and page.url.endswith("#step=4") and page.get_attribute("#link", "href") == page.url
    box = page.locator("#slider").bounding_box()
    page.mouse.click(box["x"] + box["width"] - 2, box["y"] + 9)
    assert step(page) == 18
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Space")
    expect(page.locator("#link")).to_contain_text("step 18")
    expect(page.locator("#play")).to_have_text("Play")
    assert step(visit("explain.html#step=999")) == 18


def test_a_jump_leads_to_each_cause_and_to_a_phase_cut_short(oll, visit):
    oll("explain")
    page = visit("explain.html")
    words = {
        "rebuild": "everything",
        "parent": "lowest",
        "proactive": "end of its phase",
        "round": "round",
        "cut short": "cut short",
    }
    for name, word in words.items():
        page.locator(".jumps button", has_text=name).click()
        assert word in page.inner_text(".sentence")
        assert "★ laid out" in page.inner_text("tbody")
    assert "✂" in page.text_content(".picture")
    page.keyboard.press("1")
    expect(page.locator(".jumps button").first).to_have_class("current")
    page.locator(".interval").first.click()
    expect(page.locator("tbody tr")).to_have_count(1)


def test_two_lie_side_by_side_and_on_a_phone_within_its_width(oll, visit):
    oll("explain --workload back --n 150 --algorithm skiplist,pma")
    wide, phone = visit("explain.html"), visit("explain.html#step=150", width=360)
    left, right = (section.bounding_box() for section in wide.locator("section").all())
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    assert phone.evaluate("document.documentElement.scrollWidth") <= 360
    assert all(0 < sign.bounding_box()["x"] < 360 for sign in phone.locator(".sign").all())


def test_a_report_on_two_settings_is_short(oll, visit, tmp_path):
    grid = "algorithms = ['pma', {name = 'skiplist', kappa = [1, 4, 16, 64]}]\nepsilon = [1, 0.5, 0.25, 0.125]"
    (tmp_path / "s.toml").write_text(f"{grid}\nworkloads = ['front', 'random', 'delete-max']\nn = 200\nseeds = 2")
    oll("sweep s.toml --out s")
    oll("report s")
    assert visit("s/report.html").evaluate("document.documentElement.scrollHeight") < 3200
    assert visit("s/report.html", width=360).evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("width", [1366, 390])
def test_every_algorithms_totals_are_on_the_first_screen(oll, visit, width):
    oll("explain --workload random --algorithm skiplist,pma,hindsight --steps 5..")
    page = visit("explain.html#step=20", width=width)
    assert page.locator("#totals .total").all_inner_texts() == ["142", "68", "47"]
    assert all(box.bounding_box()["y"] < 400 for box in page.locator("#totals .total").all())
    assert len({section.bounding_box()["y"] for section in page.locator("section").all()}) == (1 if width > 400 else 3)


def test_every_write_is_in_sight_or_counted_to_its_side(oll, visit):
    oll("explain --workload bursts --n 1e4 --steps 200..260 --algorithm skiplist-steered")
    page = visit("explain.html")
    survey = """() => {
      const [picture, edge] = ['.picture', '.edge'].map(name => document.querySelector(name).getBoundingClientRect());
      // The scroll bar's gutter shows no key.
      const right = picture.x + document.querySelector('.picture').clientWidth;
      const dark = [...document.querySelectorAll('.written')].map(key => key.getBoundingClientRect());
      const seen = dark.filter(key => edge.right <= key.x + key.width / 2 && key.x + key.width / 2 <= right);
      const text = name => document.querySelector(name).textContent;
      const offset = Math.abs(edge.x - picture.x);
      return [dark.length, seen.length, offset, +text('.writes'), text('.beyond'), text('.hidden')];
    }"""
    for _ in range(61):
        dark, seen, edge_offset, writes, beyond, hidden = page.evaluate(survey)
        assert dark + int(re.match(r"\d*", beyond)[0] or 0) == writes
        assert seen + sum(map(int, re.findall(r"\d+", hidden))) == dark and edge_offset < 2
        page.keyboard.press("ArrowRight")
    page.focus(".picture")
    before = page.evaluate("document.querySelector('.picture').scrollLeft")
    page.keyboard.press("ArrowRight")
    assert page.evaluate("document.querySelector('.picture').scrollLeft") > before and step(page) == 260


def test_clicks_and_choices_hold(oll, visit):
    oll("explain")
    page = visit("explain.html")
    box = page.locator("#slider").bounding_box()
    for wanted, within in [(wanted, within) for within in (0.1, 0.85) for wanted in range(1, 33)]:
        page.mouse.click(box["x"] + box["width"] * (wanted - 1 + within) / 32, box["y"] + 9)
        assert step(page) == wanted
    page.locator(".interval").first.click()
    page.set_viewport_size({"width": 900, "height": 700})
    page.wait_for_function("document.querySelector('.picture').dataset.width < 900")
    expect(page.locator(".intervals tbody tr")).to_have_count(1)
    page.click("#back")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pause")
    expect(visit("explain.html#step=99").locator("#notice")).to_contain_text("no step 99")


def test_a_reports_plots_can_be_read_on_a_phone(oll, visit, tmp_path):
    (tmp_path / "s.toml").write_text(
        "algorithms = ['pma', 'apma']\nworkloads = ['front', 'random', 'zipf']\nn = [64, 128]\nseeds = 2"
    )
    oll("sweep s.toml --out s")
    oll("report s")
    page = visit("s/report.html", width=390)
    assert page.locator("svg text:visible").first.bounding_box()["height"] > 10
    cells = [cell.bounding_box() for cell in page.locator("#growth ~ details").first.locator("td:visible").all()]
    assert cells and all(cell["x"] + cell["width"] <= 390 for cell in cells)
