"""One visitor's tab, with the few things that tests do in it."""

from pathlib import Path
from urllib.parse import urlparse

from playwright.sync_api import expect

from tests.harness import PLAYER

BEHIND = f"{PLAYER}?.loader.busy || ({PLAYER}?.request && !{PLAYER}.playing)"

# No run for half a second, so that one which the browser is about to ask for has come and gone.
AT_REST = """async () => {
    const state = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState;
    for (let calm = 0; calm < 25; calm = state() === "notRunning" ? calm + 1 : 0) {
        await new Promise((resume) => setTimeout(resume, 20));
    }
    return true;
}"""


class Visit:
    def __init__(self, page, url):
        self.page, self.faults = page, []
        self.finding, self.sentence = page.locator(".sl-finding").first, page.locator(".sl-sentence").first
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._logged)
        page.on("request", self._requested)
        page.goto(url)

    def _logged(self, message):
        # Streamlit finds its base path by trying /PAGE/_stcore/… first.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            self.faults.append(f"{message.text} {message.location['url']}")

    def _requested(self, request):
        if urlparse(request.url).hostname not in ("127.0.0.1", None):
            self.faults.append(request.url)

    def follow(self, link):
        """Goes to a link as Back and Forward do, which is far quicker than loading the app again."""
        go = "(link) => { history.replaceState({}, '', link); dispatchEvent(new PopStateEvent('popstate')); }"
        self.page.evaluate(go, f"/{link}")
        return self

    def until(self, condition):
        """Waits for a JavaScript condition, in which `player` is the page's player."""
        self.page.wait_for_function(f"() => {{ const player = {PLAYER}; return player?.lead && ({condition}); }}")
        return self

    def drawn(self):
        return self.until("player.framesDrawn && player.panels[0].map.plot.axes() && !player.loader.busy")

    def read(self, expression):
        """Evaluates once the picture is up to date."""
        frame = f"do await new Promise(requestAnimationFrame); while ({BEHIND});"
        return self.page.evaluate(f"async () => {{ {frame} const player = {PLAYER}; return {expression}; }}")

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def hover_for(self, text, target, **where):
        """A hover is lost if the chart is laid out again under it, so it is repeated until the label shows."""
        label = self.page.get_by_text(text).first
        for _ in range(30):
            self.page.mouse.move(0, 0)
            target.hover(force=True, **where)
            self.page.wait_for_timeout(300)
            if label.is_visible():
                return
        raise AssertionError(f"No label with {text!r} appeared.")

    def choose(self, name):
        self.page.get_by_text(name, exact=True).first.click()

    def type(self, label, text):
        field = self.page.locator(f'input[aria-label="{label}"]')
        field.fill(text)
        field.press("Enter")

    def slider(self, field):
        return self.page.locator(f'.sl-slider[data-field="{field}"]').last

    def hold(self, field, share):
        """Takes a slider to a share of its length, and does not let go. Returns its value there."""
        handle = self.slider(field).get_by_role("slider")
        box = handle.bounding_box()
        for place, then in ((0.5, self.page.mouse.down), (share, lambda: None)):
            self.page.mouse.move(box["x"] + place * box["width"], box["y"] + box["height"] - 8, steps=3)
            then()
        return float(handle.input_value())

    def finished(self):
        expect(self.finding).to_be_visible()
        expect(self.finding).not_to_contain_text("So far")
        expect(self.button("Cancel")).to_be_hidden()
        return self

    def download(self, button, folder):
        with self.page.expect_download() as started:
            button.click()
        path = Path(folder) / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def upload(self, label, name, content):
        """Waits for the page to be at rest, since a file that arrives while it is still opening can be lost."""
        self.page.wait_for_function(AT_REST)
        field = self.page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
        field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})

    def update_and_release(self):
        """Drives an offline page's first view as Streamlit may, with no pause for Plotly to finish drawing."""
        kept, purged = self.page.evaluate(
            """async () => {
                const { show, release } = await import("swarmlab/mount.js");
                const { inflated } = await import("swarmlab/offline.js");
                const root = document.querySelector("[data-record]");
                const bytes = await inflated(root.dataset.record);
                const plot = root.querySelector(".js-plotly-plot, .sl-player");
                const drawing = root.querySelector(".main-svg, .sl-graph");
                show(root, bytes);
                release(root);
                show(root, bytes);
                const kept = drawing.isConnected;
                root.remove();
                release(root);
                await new Promise((done) => setTimeout(done));
                return [kept, plot.data === undefined && !root.contains(plot)];
            }"""
        )
        assert kept and purged

    def colour_at(self, point):
        """The overlay's pixel, as [red, green, blue, opacity], at a point of the landscape."""
        return self.read(
            f"""(({{ plot }}) => [...plot.canvas.getContext("2d").getImageData(
                plot.axes().x({point[0]}), plot.axes().y({point[1]}), 1, 1).data])(player.panels[0].map)"""
        )

    def drag(self, locator, start, end):
        """Between two places, given as shares of the element's width and height."""
        box = locator.bounding_box()
        for place, press in ((start, self.page.mouse.down), (end, self.page.mouse.up)):
            self.page.mouse.move(box["x"] + place[0] * box["width"], box["y"] + place[1] * box["height"], steps=4)
            press()
