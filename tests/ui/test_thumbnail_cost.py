import pytest

from dashboard.live import gallery


@pytest.mark.parametrize(("dim", "has_picture"), [(10, True), (600, False)])
def test_costly_constraints_count_against_a_thumbnail(dim, has_picture):
    costly = "sum(sum(sin(x[i]*x[j]) for i in range(D)) for j in range(D)) <= 1e9"
    (picture,) = gallery.thumbnails([{"formula": "sum(x^2)", "dim": dim, "constraints": [costly]}])
    assert (picture is not None) == has_picture
