"""A result belongs to the objective and the algorithm that were asked for."""

import contextlib
import importlib
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import swarmcore as sc
from swarmcore.plugins import OBJECTIVES, STEPS, load_plugin
from swarmcore.problems import formula_problem
from swarmcore.snapshots.snapshot import CannotOpenError
from swarmcore.studies import pool
from swarmcore.studies.job import Job
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.store import Store
from swarmcore.watching.recording import RecordingTask

SPEC = {"algorithms": ["abc"], "problems": ["mine"], "runs": 3, "max_evals": 200}
HEAD = """
import dataclasses, functools, math, os, pathlib, threading, time
import numpy as np, scipy.optimize, swarmcore as sc
box, problem = [(-1, 1)] * 2, None
"""
TAIL = "\nsc.register_objective('mine', problem or sc.Problem(f, box))"
CERTAIN = {
    "global": "c = LEVEL\ndef f(x): return np.linalg.norm(x) + c",
    "helper": "def g(): return math.fabs(LEVEL)\ndef f(x): return x @ x + g()",
    "closure": "f = (lambda c: lambda x: x @ x + c)(LEVEL)",
    "default": "def f(x, *, c=np.array([LEVEL])): return x @ x + c[0]",
    "partial": "f = functools.partial(lambda x, c: x @ x + c, c=LEVEL)",
    "method": "class M:\n    c = LEVEL\n    def cost(self, x): return x @ x + self.c\nf = M().cost",
    "object": "@dataclasses.dataclass\nclass M:\n    c: int\n    def __call__(s, x): return x @ x + s.c\nf = M(LEVEL)",
    "cached": "@functools.cache\ndef g(): return LEVEL\ndef f(x): return x @ x + g()",
    "library": "def f(x): return scipy.optimize.rosen(x) / 1000 + LEVEL",
    "bounds": "f, box = np.sum, [(LEVEL, LEVEL + 1), (0, 1)]",
    "maximize": "problem = sc.Problem(lambda x: 100 * x[0], [(0, 1)], maximize=LEVEL > 0)",
    "formula": "problem = sc.formula('x^2 + y^2 + LEVEL')",
    "inner formula": "g = sc.formula('x^2 + y^2 + LEVEL')\nf = lambda x: g(x)",
    "constraint": "problem = sc.Problem(np.sum, [(0, 101)], constraints=[(lambda c: lambda x: c - x[0])(LEVEL)])",
    "typed constraint": "problem = sc.Problem(np.sum, [(0, 101)], constraints='x >= LEVEL')",
    "constrained formula": "problem = sc.formula('x', 1, (0, 101), constraints=lambda x: LEVEL - x[0])",
    "SciPy's": "problem = sc.Problem(np.sum, [(0, 101)], constraints=scipy.optimize.LinearConstraint([1], LEVEL))",
    "benchmark": "problem = sc.benchmark('sphere', 1, bounds=(LEVEL**0.5, LEVEL**0.5 + 0.01))",
}
READING = {
    "open": "def f(x):\n    with open('level.txt') as file: return float(file.read())",
    "path": "path = pathlib.Path('level.txt')\ndef f(x): return float(path.read_text())",
    "numpy": "def f(x): return np.loadtxt('level.txt')",
    "alias": "read = functools.partial(np.loadtxt, 'level.txt')\ndef f(x): return read()",
    "environment": "def f(x): return float(os.environ['HEIGHT'])",
    "late import": "def f(x):\n    from os import environ\n    return float(environ['HEIGHT'])",
    "eval": "text = \"os.environ['HEIGHT']\"\ndef f(x): return float(eval(text))",
}
STATEFUL = """
class Model:
    calls = 0
    def __call__(self, x):
        Model.calls += 1
        tail[:] = x
        time.sleep(0)
        return whole @ whole + 1e-3 * rng.random() + 1e-6 * Model.calls
whole, rng = np.zeros(3), np.random.default_rng(1)
tail, f = whole[1:], Model()
"""
WALK = """
sizes = [LEVEL + 1]
@sc.register("walk")
def walk(search):
    sizes.append(1)
    search.add(search.lower + search.rng.random(search.dim) / sum(sizes))
    while True:
        yield
        search.evaluate(search.upper)
"""


def notebook(code, level=0):
    names = {"__name__": "__main__"}
    exec(HEAD + code.replace("LEVEL", str(level)) + TAIL, names)
    return names


def finals(spec=SPEC, **how):
    return sc.run_study(spec, **how).table.best_f.tolist()


def stored(spec=SPEC):
    with contextlib.closing(Store()) as store:
        return len(Job(StudySpec.from_dict(spec).tasks.values(), store).results)


@pytest.mark.parametrize("kind", CERTAIN)
def test_runs_are_reused_until_anything_that_the_objective_reaches_changes(kind):
    for level in (0, 100):
        notebook(CERTAIN[kind], level)
        assert stored() == 0
        assert finals() == pytest.approx([level] * 3, abs=2)
        notebook(CERTAIN[kind], level)
        assert stored() == 3


@pytest.mark.parametrize("kind", READING)
def test_an_objective_that_looks_outside_itself_is_run_again(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    notebook(READING[kind])
    for level in (0, 100):
        (tmp_path / "level.txt").write_text(str(level))
        monkeypatch.setenv("HEIGHT", str(level))
        assert finals(workers=1) == [level] * 3
    assert stored() == 0


def test_unseeded_chance_is_not_certain():
    notebook("def f(x): return np.random.normal()")
    assert not OBJECTIVES["mine"].snapshot.certain


@pytest.mark.parametrize("code", [CERTAIN["global"], "c = 0\nclass M:\n    def __call__(s, x): return c\nf = M()"])
def test_a_variable_changed_after_registering_counts(code):
    names = notebook(code)
    spec = sc.run_study(SPEC).spec
    names["c"] = 100
    assert min(finals(spec)) >= 100 and names["f"](np.zeros(2)) == 100


def test_an_algorithm_is_copied_and_fingerprinted_too():
    spec, found = SPEC | {"algorithms": ["walk"]}, []
    for level in (0, 100):
        names = notebook("f = np.sum" + WALK, level)
        found.append(finals(spec, workers=2))
        assert found[-1] == finals(spec, workers=1, store=False) and stored(spec) == 3
        assert names["sizes"] == [level + 1] and STEPS["walk"].snapshot.certain
    assert found[0] != found[1]


def test_a_plugin_has_the_same_keys_in_every_process(tmp_path):
    (tmp_path / "plugin.py").write_text((HEAD + CERTAIN["inner formula"] + WALK + TAIL).replace("LEVEL", "1"))
    spec = SPEC | {"algorithms": ["walk"]}
    load_plugin(tmp_path / "plugin.py")
    finals(spec)
    (tmp_path / "count.py").write_text(
        "from swarmcore.plugins import load_plugin\n"
        "from swarmcore.studies.spec import StudySpec\n"
        "from swarmcore.studies.store import Store\n"
        f"load_plugin('plugin.py')\nkeys = [run.key for run in StudySpec.from_dict({spec}).tasks.values()]\n"
        "print(len(Store().get(keys)))"
    )
    assert subprocess.check_output([sys.executable, "count.py"], cwd=tmp_path, text=True).strip() == "3"


@pytest.fixture
def model_file(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (path := tmp_path / "own_model.py").write_text("point = None\ndef run(): return point @ point")
    yield path
    sys.modules.pop("own_model", None)


def test_state_and_edited_files_change_nothing_on_threads_or_in_processes(model_file, monkeypatch):
    names = notebook(
        STATEFUL + "import own_model\nmodel = f\n"
        "def f(x):\n    own_model.point = x + 1\n    return own_model.run() + model(x)"
    )
    alone = finals(workers=1, store=False)
    seed = int(sc.run_study(SPEC, store=False).table.seed[0])
    model_file.write_text("def run(): return 100.0")
    assert finals(workers=3, store=False) == alone
    with monkeypatch.context() as patch:
        patch.setattr(pool, "WORTH_A_PROCESS", 0)
        assert finals(workers=1, store=False) == alone
    assert sc.optimize(sc.Problem(names["f"], names["box"]), "abc", max_evals=200, seed=seed).best_f == alone[0]


def test_a_reloaded_module_is_another_objective(model_file):
    notebook("import own_model\ndef f(x):\n    own_model.point = x\n    return own_model.run()")
    assert max(finals()) < 1 and stored() == 3
    model_file.write_text("def run(): return 100.0")
    importlib.reload(sys.modules["own_model"])
    assert finals() == [100] * 3


@pytest.mark.filterwarnings("ignore:The runs of")
def test_what_cannot_be_copied_runs_in_order_and_is_not_kept():
    tables = []
    for workers in (1, 3):
        names = notebook(STATEFUL + "f.handle = threading.Lock()")
        tables.append(finals(SPEC | {"problems": ["mine", "sphere"]}, workers=workers))
        assert names["Model"].calls == 600
    assert tables[0] == tables[1] and stored() == 0


@pytest.mark.parametrize("extra", ["", "f.handle = threading.Lock()"])
def test_films_made_at_once_show_true_values(extra):
    notebook("held = np.zeros(2)\ndef f(x):\n    held[:] = x\n    time.sleep(0)\n    return held @ held\n" + extra)
    jobs = [pool.start_alone(Job([RecordingTask(run)])) for run in StudySpec.from_dict(SPEC).tasks.values()]
    for job in jobs:
        assert job.wait(120) and not job.error and not job.reusable()
        (recording,) = job.results.values()
        assert recording.trace.best_f == recording.trace.best_x @ recording.trace.best_x


def test_an_objective_that_proves_slow_gets_a_process():
    notebook("home = os.getpid()\ndef f(x):\n    time.sleep(0.02 * (os.getpid() == home))\n    return os.getpid()")
    assert len(set(finals(SPEC | {"runs": 2, "max_evals": 120}, workers=2))) == 2


def test_a_killed_worker_gives_one_message(monkeypatch):
    monkeypatch.setattr(pool, "WORTH_A_PROCESS", 0)
    notebook(f"def f(x): return os.getpid() == {os.getpid()} or os._exit(9)")
    with pytest.raises(sc.InputError, match="worker process ended"):
        finals(workers=1)


def test_an_error_of_the_users_own_class_reaches_them():
    names = notebook("class Diverged(Exception): pass\ndef f(x): raise Diverged")
    with pytest.raises(names["Diverged"]):
        finals()


def test_a_worker_with_another_library_refuses():
    notebook(CERTAIN["global"])
    snapshot = OBJECTIVES["mine"].snapshot
    assert ("numpy", np.__version__) in snapshot.versions
    with pytest.raises(CannotOpenError, match=r"the study has 0\.1"):
        replace(snapshot, versions=(("numpy", "0.1"),)).open()


def test_a_cluster_runs_the_callers_code_and_says_when_it_has_no_workers(monkeypatch):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp://"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        spec = SPEC | {"algorithms": ["abc", "walk"]}
        for code in (STATEFUL, CERTAIN["formula"], "lock = threading.Lock()\nf = lambda x: lock.locked() + x @ x"):
            notebook(code + WALK, 100)
            assert finals(spec, scheduler=cluster.scheduler_address, store=False) == finals(spec, workers=1)
    monkeypatch.setenv("SWARMLAB_WORKER_WAIT", "0")
    with LocalCluster(n_workers=0, **local) as cluster, pytest.raises(sc.InputError, match="no workers"):
        finals(SPEC | {"problems": ["sphere"]}, scheduler=cluster.scheduler_address)


def test_each_of_many_formulas_is_compiled_once(monkeypatch):
    compile_tree, compiled = formula_problem.compile_tree, []
    monkeypatch.setattr(formula_problem, "compile_tree", lambda *given: compiled.append(1) or compile_tree(*given))
    finals(SPEC | {"problems": [{"formula": f"x + y + {7000 + each}"} for each in range(40)]}, store=False)
    assert len(compiled) == 40
