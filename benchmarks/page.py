"""From a key press on the step-rate slider to repainted charts: python -m benchmarks.page"""

from statistics import median
from typing import Any

from tests.browser.dashboard import Dashboard, chromium, serving

TARGETS_MS = {"starter": 300, "ieee118": 1000}
CHANGES = 15

# Timed inside the page, from the key press to the frame after both charts have been drawn.
_START_TIMER = """() => {
  const once = (listen) => new Promise(listen);
  const pressed = once((done) => addEventListener("keydown", done, { once: true }));
  const drawn = ["power", "residual"].map((name) => {
    const plot = document.querySelector(`#chart-${name} .js-plotly-plot`);
    return once((done) => plot.once("plotly_afterplot", done));
  });
  window.elapsed = Promise.all([pressed, ...drawn]).then(async ([press]) => {
    await once((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - press.timeStamp;
  });
}"""


_WATCH_FOR_A_CHART = """
window.firstChart = new Promise((done) => {
  const look = () =>
    document.querySelector("#chart-power .scatterlayer path")
      ? setTimeout(() => done(performance.now()))
      : requestAnimationFrame(look);
  look();
});"""


def first_visit(browser: Any, address: str) -> float:
    """Milliseconds from the request for the page, with an empty cache, to the first chart."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.add_init_script(_WATCH_FOR_A_CHART)
    page.goto(address, wait_until="commit")
    elapsed = page.evaluate("window.firstChart")
    page.close()
    return elapsed


def repaint_times(app: Dashboard) -> list[float]:
    """Every press gives a step rate that the server has not seen."""
    app.page.focus("#step-rate")
    times = []
    for _ in range(CHANGES):
        app.page.evaluate(_START_TIMER)
        app.page.keyboard.press("ArrowLeft")
        times.append(app.page.evaluate("window.elapsed"))
        app.settle()
    return times


def main() -> None:
    with serving() as address, chromium() as browser:
        for preset, target in TARGETS_MS.items():
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            times = repaint_times(Dashboard(page, address).open(f"preset={preset}"))
            page.close()
            print(
                f"{preset}: median {median(times):.0f} ms, worst {max(times):.0f} ms; "
                f"the median is {median(times) / target:.2f} × the target of {target} ms"
            )


if __name__ == "__main__":
    main()
