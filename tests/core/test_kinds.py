"""A new kind of problem, with another space and an algorithm for it, plugs in from outside."""

from dataclasses import replace

import numpy as np
import pytest

import swarmcore as sc
from swarmcore import plugins
from swarmcore.algorithms import REGISTRY
from swarmcore.kernels.spaces import Space
from swarmcore.problems.kinds import KINDS, Entry, Kind, ProblemOption
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.spec_file import as_toml, read_spec

ORDERS = Space("order", "orders of items")
BACKWARDS = sc.Switch("backwards", False, title="Backwards")
UNFIT = "de searches points in a box, but this problem's solutions are orders of items. The algorithms that fit: swaps."


class Shelving(sc.Problem):
    """How far the items of an order are from their places."""

    space = ORDERS

    def __init__(self, key, dim, backwards=False):
        self.places = np.arange(dim)[::-1] if backwards else np.arange(dim)
        super().__init__(lambda order: np.abs(order - self.places).sum(), [(0, dim - 1)] * dim, name=key, optimum_f=0)


def swaps(search):
    search.add(search.rng.permutation(search.items))
    while True:
        yield
        order, pair = search.positions[0], search.rng.choice(search.dim, 2, replace=False)
        order[pair] = order[pair[::-1]]
        search.move(0, order)


@pytest.fixture
def shelving():
    plain = plugins.as_algorithm("swaps", "Swaps", swaps, ())

    def allocate(p, problem):
        state = plain.allocate(p, problem)
        state.items = np.sort(problem.places)
        return state

    REGISTRY["swaps"] = replace(plain, space=ORDERS, allocate=allocate)
    kind = Kind(
        entries=lambda: {"shelving": Entry("Shelving", dims=range(3, 20), group="Toys", space=ORDERS)},
        options=(ProblemOption("backwards", lambda value, dim: BACKWARDS.check(value), BACKWARDS, False),),
        build=lambda spec: Shelving(spec.function, spec.dim, **dict(spec.extras)),
        tab="Orders",
        make=Shelving,
    )
    KINDS.insert(0, kind)
    yield
    KINDS.remove(kind)


pytestmark = pytest.mark.usefixtures("shelving")
SPEC = {"algorithms": ["swaps"], "problems": [{"function": "shelving", "backwards": True}], "dim": 4, "runs": 2}


def test_only_the_algorithms_of_its_space_fit_a_problem():
    assert sc.algorithms_for(sc.benchmark("shelving", 4)) == ["swaps"]
    assert sc.algorithms_for(sc.benchmark("sphere")) == list(sc.ALGORITHMS)
    assert len(sc.ALGORITHMS) == 20 and "swaps" not in sc.ALGORITHMS
    with pytest.raises(sc.InputError, match="must be a Problem"):
        sc.algorithms_for("sphere")


def test_the_box_algorithms_can_be_copied_joined_and_reversed():
    plain = dict(sc.ALGORITHMS)
    assert sc.ALGORITHMS.copy() == sc.ALGORITHMS | {} == {} | sc.ALGORITHMS == plain
    assert list(reversed(sc.ALGORITHMS)) == list(reversed(plain))


def test_it_runs_through_optimize():
    result = sc.optimize(sc.benchmark("shelving", 4), "swaps", max_evals=100, seed=1)
    assert result.best_x.tolist() == [0, 1, 2, 3]


def test_its_own_option_reaches_a_study_through_a_spec_file_and_comes_back_from_a_study_file(tmp_path):
    spec = read_spec(as_toml(StudySpec.from_dict(SPEC | {"max_evals": 100})).encode())
    sc.save_study(sc.run_study(spec, workers=1), tmp_path / "study.json")
    study = sc.load_study(tmp_path / "study.json")
    assert [record.best_x.tolist() for record in study.records.values()] == [[3, 2, 1, 0]] * 2
    assert study.spec.problems == spec.problems


def test_its_own_option_is_checked_and_is_part_of_a_runs_key():
    def key(function="shelving", **options):
        return StudySpec.from_dict(SPEC | {"problems": [{"function": function, **options}]}).run(0, 0, 0).key

    assert key() == key(backwards=False) != key(backwards=True)
    with pytest.raises(sc.InputError, match="backwards is 3"):
        key(backwards=3)
    with pytest.raises(sc.InputError, match="Unknown problem key 'backwards'"):
        key("sphere", backwards=True)
    with pytest.raises(sc.InputError, match="shift does not apply"):
        sc.run_study(SPEC | {"problems": [{"function": "shelving", "shift": 1}]})


@pytest.mark.parametrize(
    "run",
    [
        lambda: sc.optimize(sc.benchmark("shelving", 4), "de"),
        lambda: sc.Run(sc.benchmark("shelving", 4), "de"),
        lambda: sc.run_study(SPEC | {"algorithms": ["swaps", "de"]}),
        lambda: sc.run_study(SPEC | {"algorithms": ["de"], "problems": [Shelving("mine", 4)]}),
        lambda: sc.tune("de", ["shelving"], max_evals=10, trials=10, runs=2, workers=1),
    ],
)
def test_an_unfit_algorithm_is_refused_with_those_that_fit(run):
    with pytest.raises(sc.InputError) as refusal:
        run()
    assert (str(refusal.value), refusal.value.field) == (UNFIT, "algorithm")
