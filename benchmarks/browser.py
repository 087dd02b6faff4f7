"""From an edit to the redrawn chart, against an empty Streamlit app: `python -m benchmarks.browser [ROUNDS]`."""

import shutil
import statistics
import sys
from typing import NamedTuple
from urllib.parse import urlencode

import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.baseline import GOPHER
from scripts.serving import CHECKOUT, CHROMIUM_FLAGS, running_app

EVERY_INPUT = GOPHER | {
    "lm": 21,
    "gsi": 0.08,
    "lw_a": 0.02,
    "lw_b": 3,
    "winf": 520,
    "kw": 0.1,
    "age": 10,
    "length": 22,
    "dry_weight": 100,
    "survival": 0.05,
    "body_energy": 2600,
}
EMPTY_APP = [part.replace("app.py", "benchmarks/empty_app.py") for part in CHECKOUT]
ROUNDS, EDITS, WARM_UP = 8, 6, 2
CHART = ".js-plotly-plot .cartesianlayer"
IDLE = 30  # about as many elements as the Estimate page has


class Case(NamedTuple):
    path: str
    field: str
    answer: str = CHART
    is_dragged: bool = False


def _link(page: str, **more: object) -> str:
    return f"/{page}?{urlencode({'version': 3} | EVERY_INPUT | more)}"


# What Streamlit itself costs, with nothing of mtool in it. The first is the yardstick.
FLOORS = {
    "Empty app": Case("/", "Value", '[data-testid="stText"]'),
    "Empty app with a chart of one line": Case("/?chart=1", "Value"),
    f"Empty app with {IDLE} idle fields": Case(f"/?fields={IDLE}", "Value", '[data-testid="stText"]'),
    "Empty app with both": Case(f"/?chart=1&fields={IDLE}", "Value"),
}
_TMAX, _WEIGHT = "Maximum age, tmax (yr)", "Weight of Hamel & Cope 2022 (tmax)"
_SLIDER = "Slider for Hamel & Cope 2022 (tmax)"
CASES = {
    "Estimate, tmax alone": Case("/?version=3&tmax=28", _TMAX),
    "Estimate, every input": Case(_link(""), _TMAX),
    "Prior, weighted composite": Case(_link("prior", method="mixture"), _WEIGHT),
    "Prior, NMT composite": Case(_link("prior", preset="nmt"), _WEIGHT),
    "Prior, a drag in the weighted composite": Case(
        _link("prior", method="mixture"), _SLIDER, is_dragged=True
    ),
    "Prior, a drag in the NMT composite": Case(_link("prior", preset="nmt"), _SLIDER, is_dragged=True),
}

# The clock runs in the page: from Enter, or a move of the slider, to the frame after the drawn answer differs.
WATCH = """([answer, event]) => {
  const drawn = () => document.querySelector(answer)?.innerHTML;
  const before = drawn();
  window.redrawn = new Promise(done => document.addEventListener(event, () => {
    const start = performance.now();
    const look = () => drawn() && drawn() !== before ? requestAnimationFrame(() => done(performance.now() - start))
                                                     : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""


def edit_times(page: Page, url: str, pid: int, case: Case) -> list[tuple[float, float, float]]:
    """For each edit, in ms: the wait, how long the browser's main thread was busy, and the server's CPU time."""
    page.goto(url + case.path)
    page.wait_for_selector(case.answer, state="attached")
    session, server = page.context.new_cdp_session(page), psutil.Process(pid)
    session.send("Performance.enable")

    def busy() -> tuple[float, float]:
        metrics = {one["name"]: one["value"] for one in session.send("Performance.getMetrics")["metrics"]}
        return 1e3 * metrics["TaskDuration"], 1e3 * sum(server.cpu_times()[:2])

    field, times = page.locator(f'input[aria-label="{case.field}"]'), []
    if case.is_dragged:
        field.hover()
        page.mouse.down()
    for edit in range(WARM_UP + EDITS):
        page.wait_for_timeout(500)
        value = 40 - edit if edit % 2 else 14 + edit
        if not case.is_dragged:
            field.fill(str(value))
        box = field.bounding_box()
        assert box
        page.evaluate(WATCH, [case.answer, "input" if case.is_dragged else "keydown"])
        before = busy()
        if case.is_dragged:
            page.mouse.move(box["x"] + box["width"] * value / 50, box["y"] + box["height"] / 2)
        else:
            page.keyboard.press("Enter")
        wait, after = page.evaluate("window.redrawn"), busy()
        times.append((wait, after[0] - before[0], after[1] - before[1]))
    if case.is_dragged:
        page.mouse.up()
    session.detach()
    return times[WARM_UP:]


if __name__ == "__main__":
    with running_app() as app, running_app(EMPTY_APP) as empty, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        times: dict[str, list[tuple[float, float, float]]] = {}
        for _ in range(
            int(sys.argv[1]) if sys.argv[1:] else ROUNDS
        ):  # in turns, so that a busy moment costs every case alike
            for name, case in (FLOORS | CASES).items():
                times.setdefault(name, []).extend(edit_times(page, *(empty if name in FLOORS else app), case))
    medians = {name: [*map(statistics.median, zip(*own, strict=True))] for name, own in times.items()}
    for name, (wait, drawing, serving) in medians.items():
        ratio = wait / medians["Empty app"][0]
        print(
            f"{name}: {wait:.0f} ms, {ratio:.1f} times the empty app; browser {drawing:.0f} ms, server {serving:.0f} ms"
        )
