"""The pages in headless Chromium, which shares the machine with the server."""

import contextlib
import re
import statistics

from tests.benchmarks.timing import empty_store, seconds
from tests.browser.visit import Visit
from tests.harness import PLAYER, PROJECTOR, Server, chromium

CROWDED_RACE = "&".join(f"a{n}=pso&a{n}.particles=200&a{n}.c1={n / 2}" for n in range(1, 5))
UNTIL_REDRAWN = f"""async () => {{
    const player = {PLAYER}, before = player.record.id;
    const start = await new Promise((pressed) => addEventListener("keydown", () => pressed(performance.now()), true));
    while (player.record.id === before) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}}"""


@contextlib.contextmanager
def tab_at(browser, url):
    with browser.new_context(viewport=PROJECTOR) as context:
        context.set_default_timeout(120_000)
        yield Visit(context.new_page(), url)


def widget_change(tab, seed):
    field = tab.page.locator('input[aria-label="Seed"]')
    field.fill(str(seed))
    tab.page.evaluate(f"() => {{ window.redrawn = ({UNTIL_REDRAWN})(); }}")
    field.press("Enter")
    taken = tab.page.evaluate("window.redrawn")
    tab.page.wait_for_timeout(1000)
    return taken


def in_three_dimensions(tab):
    tab.choose("View")
    tab.choose("3-D")


def turning(tab):
    in_three_dimensions(tab)
    tab.read("(function spin() { player.panels[0].surface.turn(1, 0); requestAnimationFrame(spin); })()")


def frame_rate(browser, url, prepare=lambda tab: None):
    with tab_at(browser, url) as tab:
        prepare(tab.drawn())
        tab.page.wait_for_timeout(2000)
        now = "[player.framesDrawn, performance.now() / 1000, player.playing]"
        before = tab.read(now)
        tab.page.wait_for_timeout(5000)
        after = tab.read(now)
        assert after[2] and not tab.page.get_by_role("alert").count()
        return f"{(after[0] - before[0]) / (after[1] - before[1]):.0f} frames/s"


def first_curve(browser, url):
    with tab_at(browser, url) as tab:
        run = tab.page.get_by_role("button", name=re.compile(r"\bRun$"))
        run.wait_for()
        tab.page.wait_for_timeout(1000)
        run.click()
        return seconds(lambda: tab.page.wait_for_function("document.querySelector('.sl-chart .js-line')"))


def measure():
    with chromium() as browser, empty_store() as folder, contextlib.closing(Server(folder)) as server:
        with tab_at(browser, server.url) as tab:
            tab.drawn().page.wait_for_timeout(8000)
            changes = [widget_change(tab, seed) for seed in range(2, 13)]
        yield "Another seed to new picture", f"{statistics.median(changes):.2f} s"
        yield (
            "Playback, 200 agents",
            frame_rate(browser, f"{server.url}?algorithm=pso&p.particles=200&evals=20000"),
        )
        for name, prepare in (("playing", in_three_dimensions), ("playing and turning", turning)):
            yield f"The 3-D view, {name}", frame_rate(browser, f"{server.url}?algorithm=pso&evals=20000", prepare)
        yield "Race, four panels of 40", frame_rate(browser, f"{server.url}compare?count=4&evals=6000")
        yield (
            "Race, four panels of 200",
            frame_rate(browser, f"{server.url}compare?count=4&evals=20000&{CROWDED_RACE}"),
        )
        study = f"{server.url}compare?mode=study&a2=cabc-memetic&dim=30&evals=150000&runs=100&seed="
        waits = [first_curve(browser, f"{study}{seed}") for seed in range(5)]
        yield "Run to first live curve", f"{statistics.median(waits):.2f} s"
