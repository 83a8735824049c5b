"""The step view in Firefox, by its own remote protocol."""

import shutil

import pytest
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")


@pytest.mark.skipif(FIREFOX is None, reason="Firefox is not installed")
def test_layout_slider_and_keys(oll, tmp_path):
    oll("explain --workload random --algorithm skiplist,pma,hindsight")
    firefox = Marionette(bin=FIREFOX, headless=True, port=0, gecko_log=str(tmp_path / "gecko.log"))
    firefox.start_session()
    try:
        firefox.set_window_rect(width=1366, height=768)
        firefox.navigate((tmp_path / "explain.html").as_uri())
        sections = [section.rect for section in firefox.find_elements("css selector", "section")]
        assert len({section["y"] for section in sections}) == 1
        slider = firefox.find_element("id", "slider")
        box = slider.rect

        def click(x, y):
            firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"}).pointer_move(
                int(x), int(y)
            ).click().perform()

        def press(key):
            firefox.actions.sequence("key", "keyboard").key_down(key).key_up(key).perform()

        for step, within in [(1, 0.1), (2, 0.1), (9, 0.85), (17, 0.1), (31, 0.85), (4, 0.5)]:
            click(box["x"] + box["width"] * (step - 1 + within) / 32, box["y"] + 9)
            assert slider.get_property("value") == str(step)
        press(Keys.ARROW_RIGHT)
        press(Keys.PAGE_DOWN)
        assert slider.get_property("value") == "15"
        firefox.find_element("id", "next").click()
        press(" ")
        assert firefox.find_element("id", "play").text == "Pause"
    finally:
        firefox.quit()
