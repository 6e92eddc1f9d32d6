import numpy as np
import pytest

from dashboard.charts.style import COLOURS, looks
from swarmcore.studies.runs import Config

DARK_PAGE = "#0f131a"


def luminance(colour):
    """As WCAG 2 defines it."""
    channels = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def contrast(lighter, darker):
    return (luminance(lighter) + 0.05) / (luminance(darker) + 0.05)


@pytest.mark.parametrize("algorithm", COLOURS)
def test_two_settings_of_an_algorithm_differ_and_show_on_the_dark_theme(algorithm):
    first, second = looks([Config.of(algorithm, label=label) for label in "ab"]).values()
    assert contrast(first.colour, DARK_PAGE) >= 3
    assert contrast(second.colour, first.colour) >= 2
