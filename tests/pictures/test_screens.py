"""What a viewer can see and reach, on a phone, a tablet and a laptop."""

import pytest
from playwright.sync_api import expect

SCREENS = [(375, 667), (768, 1024), (1366, 768)]
DEEP = "explain --workload random --n 1e4 --steps 9000..9050"


def boxes(page, selector):
    return page.eval_on_selector_all(selector, "all => all.map(own => own.getBoundingClientRect().toJSON())")


def is_within(box, frame):
    return frame["top"] - 1 <= box["top"] and box["bottom"] <= frame["bottom"] + 1 and is_across(box, frame)


def is_across(box, frame):
    return frame["left"] - 1 <= box["left"] and box["right"] <= frame["right"] + 1


@pytest.mark.parametrize(("width", "height"), [*SCREENS, (568, 800)])
def test_each_total_stands_by_its_own_name_and_no_label_covers_a_bar(oll, visit, width, height):
    oll("explain --algorithm skiplist,pma,hindsight --workload random")
    page = visit("explain.html", width, height)
    names, amounts = boxes(page, "#totals .name"), boxes(page, "#totals .amounts")
    for name, amount in zip(names, amounts, strict=True):
        assert 0 <= amount["left"] - name["right"] < 10
    for amount, following in zip(amounts, names[1:], strict=False):
        assert following["left"] - amount["right"] > 30 or following["top"] >= amount["bottom"]
    for label, bars in zip(boxes(page, ".strip span"), boxes(page, ".strip svg"), strict=True):
        assert label["bottom"] <= bars["top"]


@pytest.mark.parametrize(
    ("algorithm", "screen"), [("skiplist,pma", SCREENS[2]), *(("skiplist", own) for own in SCREENS)]
)
def test_the_sentence_the_key_and_a_cut_are_in_sight_together(oll, visit, algorithm, screen):
    oll(f"{DEEP} --algorithm {algorithm}")
    page, cuts = visit("explain.html", *screen), 0
    for _ in range(30):
        if screen == SCREENS[0]:
            page.evaluate(f"scrollBy(0, {boxes(page, '.sentence')[0]['top'] - boxes(page, 'nav')[0]['height']})")
        window = {"left": 0, "top": boxes(page, "nav")[0]["bottom"], "right": screen[0], "bottom": screen[1]}
        assert all(is_within(box, window) for box in boxes(page, ".sentence, .sign, .figures:not([hidden])"))
        assert all(map(is_within, boxes(page, ".sign"), boxes(page, ".picture")))
        if "cut short" in page.inner_text(".sentence"):
            cuts += 1
            assert "✂" in page.inner_text(".sentence")
            assert any(is_within(mark, boxes(page, ".picture")[0]) for mark in boxes(page, "text.cut"))
        page.keyboard.press("ArrowRight")
    assert cuts > 0 and "step 9,030 of 9,000" in page.inner_text("#link")


def test_a_click_on_a_box_shows_its_figures_and_the_arrows_go_on_stepping(oll, visit):
    oll(DEEP)
    page = visit("explain.html", 1366, 768)
    picture = boxes(page, ".picture")[0]
    page.mouse.click(picture["left"] + 600, picture["bottom"] - 112 - 46 * 4 + 15)
    expect(page.locator(".figures")).to_contain_text(f"Level {page.inner_text('tbody tr:last-child td')}: budget")
    expect(page.locator(".figures")).to_be_in_viewport()
    page.keyboard.press("ArrowRight")
    assert page.input_value("#slider") == "9001"


def test_on_a_phone_a_swipe_scrolls_a_tap_steps_and_a_new_height_moves_nothing(oll, visit):
    oll(DEEP)
    page = visit("explain.html", 375, 667, touch=True)
    strip, touches = boxes(page, ".strip svg")[0], page.context.new_cdp_session(page)
    for kind, rise in [("touchStart", 0), ("touchMove", 30), ("touchMove", 60)]:
        touches.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 300, "y": strip["top"] + 5 - rise}]}
        )
    touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert page.input_value("#slider") == "9000"

    page = visit("explain.html", 375, 667, touch=True)
    page.touchscreen.tap(strip["right"] - 2, strip["top"] + 5)
    expect(page.locator("#slider")).to_have_value("9050")
    page.eval_on_selector(".picture", "own => own.scrollLeft = 77")
    page.set_viewport_size({"width": 375, "height": 600})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.eval_on_selector(".picture", "own => own.scrollLeft") == 77

    oll("explain --algorithm skiplist,pma,hindsight")
    assert boxes(visit("explain.html", 667, 375, touch=True), "nav")[0]["height"] < 375 / 2


def test_a_notice_goes_with_its_step_and_an_escaped_link_is_read(oll, visit):
    oll("explain --workload random --n 40")
    assert visit("explain.html#step%3D30").input_value("#slider") == "30"
    page = visit("explain.html#step=99")
    expect(page.locator("#notice")).to_be_visible()
    page.click("#play")
    expect(page.locator("#notice")).to_be_hidden()


def test_no_sentence_tells_of_a_shift_or_a_taken_key_that_there_was_not(oll, tmp_path):
    oll("explain --algorithm pma --workload random --steps 1..1")
    assert "no other key moved" in (tmp_path / "explain.html").read_text()
    oll("explain --workload churn")
    deletes = [part.split('"')[0] for part in (tmp_path / "explain.html").read_text().split("Deleting")[1:]]
    assert any("the root was the lowest" in own for own in deletes) and not any(
        "take the key" in own for own in deletes
    )


@pytest.mark.parametrize(("width", "height"), SCREENS)
def test_the_report_cuts_off_no_figure(oll, visit, tmp_path, width, height):
    (tmp_path / "s.toml").write_text("algorithms = ['pma', 'zeno']\nworkloads = ['random']\nn = [50, 100]\nseeds = 3")
    oll("sweep s.toml --out s")
    oll("report s")
    cells = boxes(visit("s/report.html", width, height), "details[open] td")
    assert len(cells) > 20 and all(cell["right"] <= width for cell in cells)
