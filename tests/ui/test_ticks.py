"""The player draws its own axes. The expected labels are those that Plotly writes for the same ranges."""

import json
import subprocess

from deno import find_deno_bin

from dashboard.player.files import PLAYER

CASES = [
    ([[-5.12, 5.12], 6], "−4 −2 0 2 4"),
    ([[-14.5, 2.5], 5], "−10 −5 0"),
    ([[0.1, 0.7], 5], "0.2 0.4 0.6"),
    ([[0, 3000], 6, ",~f"], "0 1,000 2,000 3,000"),
    ([[0, 3e7], 6, "~s"], "0 10M 20M 30M"),
    ([[2e-7, 4e-7], 6], "2e−7 2.5e−7 3e−7 3.5e−7 4e−7"),
    ([[-30000, 30000], 5], "−2e+4 0 2e+4"),
    ([[1.0000001, 1.0000003], 6], "1.0000001 1.00000015 1.0000002 1.00000025 1.0000003"),
]


def test_ticks_are_round_and_each_label_says_its_value():
    script = f"""import {{ ticksOver }} from "{(PLAYER / "charts" / "ticks.js").as_uri()}";
        console.log(JSON.stringify({json.dumps([given for given, _ in CASES])}.map((each) => ticksOver(...each))));"""
    printed = subprocess.check_output([find_deno_bin(), "eval", "--no-remote", "--no-config", script], encoding="utf-8")
    for (given, labels), ticks in zip(CASES, json.loads(printed), strict=True):
        assert [tick["text"] for tick in ticks] == labels.split(), given
        for tick in ticks:
            written = float(tick["text"].replace("−", "-").replace(",", "").replace("M", "e6"))
            assert abs(written - tick["value"]) < 1e-6 * (given[0][1] - given[0][0])
