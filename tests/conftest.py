import gc
import signal
import uuid

import pytest
from hypothesis import settings
from xdist.scheduler import LoadScopeScheduling

from swarmcore import plugins
from swarmcore.algorithms import REGISTRY

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED_TAB = "tests/browser"
WITHOUT_SHARED_TAB = ("tests/browser/test_notebook.py", "tests/browser/test_install.py")
SLOWEST_FIRST = (SHARED_TAB, *WITHOUT_SHARED_TAB, "tests/ui/test_pages.py")


def batch_of(nodeid):
    """What one process takes at a time: a file, or all the files that share a server and a tab."""
    file = nodeid.partition("::")[0]
    return SHARED_TAB if file.startswith(SHARED_TAB) and file not in WITHOUT_SHARED_TAB else file


class BatchScheduling(LoadScopeScheduling):
    def _split_scope(self, nodeid):
        return batch_of(nodeid)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    return BatchScheduling(config, log)


def pytest_collection_modifyitems(items):
    """Long batches start first, so that no core is idle at the end."""
    places = {batch: place for place, batch in enumerate(SLOWEST_FIRST)}
    items.sort(key=lambda item: places.get(batch_of(item.nodeid), len(places)))


def pytest_collection_finish():
    """Makes garbage collection cheap: it runs less often, and skips the objects of the imported libraries."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True, scope="session")
def hear_ctrl_c():
    """A job started with `&` inherits an ignored SIGINT, and would hand that on to the processes that tests start."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def own_store(tmp_path_factory, monkeypatch):
    """Not in `tmp_path`: to make that folder, pytest lists those of all the earlier tests."""
    store = tmp_path_factory.getbasetemp() / "stores" / uuid.uuid4().hex / "runs.sqlite"
    monkeypatch.setenv("SWARMLAB_STORE", str(store))


@pytest.fixture(autouse=True)
def forget_plugins():
    before = dict(REGISTRY)
    yield
    REGISTRY.clear()
    REGISTRY.update(before)
    plugins.OBJECTIVES.clear()
    plugins.STEPS.clear()
    plugins.LOADED.clear()
