import json
import time

import numpy as np
import pytest
from scipy.signal import lfilter

import swarmcore as sc
from swarmcore import cli
from swarmcore.files.tables import read_table
from swarmcore.identify import automatic, stability
from swarmcore.identify.findings import FitResults
from swarmcore.identify.fitting import Identification
from swarmcore.identify.model import Auto, Curve, Wiener
from swarmcore.identify.records import Measurements, from_table, guess_columns
from swarmcore.problems.wiener import Structure
from swarmcore.studies.job import Job
from swarmcore.studies.pool import start_alone
from swarmcore.studies.runs import Config

X, NOISE, OTHER = np.random.default_rng(3).standard_normal((3, 400))
RINGING = [0, 1, 0.5], [1, -1.5, 0.7]
TWO_MODES = [0, 1, 0.5], np.convolve([1, -1.8, 0.9], [1, -1.3, 0.9])


def record(b, a, g=lambda u: u, noise=0.01):
    """Cut from a plant that is already moving."""
    u = lfilter(b, a, X)[100:]
    y = g(u / u.std()) * u.std()
    return Measurements(X[100:], y + noise * y.std() * NOISE[100:])


def plan(source, structure=None, holdout=0.3, iterations=2):
    swarm = (Config.of("acmpso"),)
    return Identification(source, structure or Auto(), swarm, iterations=iterations, repeats=1, holdout=holdout)


def identify(*arguments, **settings):
    whole = plan(*arguments, **settings)
    return FitResults.collect(whole, {task.key: task.execute() for task in whole.tasks})


def test_reflection_coefficients_stand_for_stable_models():
    for angles in np.random.default_rng(1).uniform(-2, 2, (20, 5)):
        a = stability.denominator(angles)
        assert abs(np.roots(a)).max() < 1 > abs(np.roots([1, *stability.of_sections(np.tanh(angles))])).max()
        np.testing.assert_allclose(stability.angles_of(a[1:]), angles, atol=1e-6)
        moved = [(stability.denominator(angles + step) - a)[1:] / 1e-7 for step in 1e-7 * np.eye(5)]
        np.testing.assert_allclose(stability.sensitivities(angles), moved, atol=1e-4)


@pytest.mark.parametrize(
    ("b", "a", "delay"),
    [
        ([0, 500], [1, -0.7], 0),
        ([1, 0.4], [1, -0.3], -1),
        ([0] * 41 + [0.5], [1, -0.7], 40),
        ([0, 0.1], [1, -0.995], 0),
        (*TWO_MODES, 0),
    ],
)
def test_a_linear_plant_is_recovered(b, a, delay):
    best = identify(record(b, a)).best
    assert (best.wiener.delay, best.wiener.g) == (delay, Curve())
    assert [*best.wiener.denominator, *best.wiener.numerator] == pytest.approx([*a, *b], rel=0.05)
    assert min(best.fits) > 97


@pytest.mark.parametrize(("x_unit", "y_unit"), [(1, 1), (1e12, 1e-15)])
def test_the_model_is_in_the_records_units(x_unit, y_unit):
    plain = record([0, 0.5], [1, -0.7])
    model = identify(Measurements((plain.x + 3) * x_unit, (plain.y + 50) * y_unit)).best.wiener
    assert model.b[0] * x_unit / y_unit == pytest.approx(0.5, rel=0.01)
    assert model.simulate(np.full(200, 3.0 * x_unit))[-1] / y_unit == pytest.approx(50, abs=0.01)


@pytest.mark.parametrize("g", [lambda u: u.clip(-0.6, 0.6), lambda u: u - u.clip(-0.6, 0.6), abs])
def test_a_bent_g_is_learnt(g):
    found = identify(record(*RINGING, g))
    assert found.best.fits[1] > 97 > 80 > found.linear.fits[1]
    assert found.best.wiener.a == pytest.approx([-1.5, 0.7], abs=0.01)


def test_a_bend_that_a_long_record_reaches_late_is_learnt(monkeypatch):
    monkeypatch.setattr(automatic, "SEARCHED_SAMPLES", 200)
    x = X * np.repeat([1, 2.2], 200)
    y = lfilter([0, 0.7], [1, -0.7], x).clip(-3, 3) + 0.01 * NOISE
    assert identify(Measurements(x, y), holdout=0).best.fits[0] > 98


def test_slow_noise_earns_neither_poles_nor_a_curve():
    clean = record(*RINGING)
    model = identify(Measurements(clean.x, clean.y + 0.4 * lfilter([1], [1, -0.9], OTHER[100:]))).best.wiener
    assert (len(model.a), model.g) == (2, Curve())


def test_the_swarm_finds_the_poles_by_itself_and_the_credit_is_true():
    found = identify(record(*RINGING), iterations=30)
    swarm = found.estimates["acmpso (reconstruction)"][0]
    assert swarm.unpolished > 97 and swarm.path[-1, 1:] == pytest.approx([-1.5, 0.7, 1, 0.5], abs=0.1)
    assert found.best is found.baseline and found.credit.startswith("Least squares needed no swarm")


def test_nothing_looks_at_the_held_out_part():
    whole = record(*RINGING, np.tanh)
    spoilt = Measurements(*(np.append(each[:210], 1e3 * each[210:] + 7) for each in (whole.x, whole.y)))
    first, second = identify(whole), identify(spoilt)
    assert [each.wiener for each in first.models.values()] == [each.wiener for each in second.models.values()]
    assert first.warnings == [] and "The input leaves the range" in second.warnings[0]


def test_what_is_given_is_kept():
    source = record(*RINGING)
    bent = Measurements(source.x, 4 + np.tanh(source.y / 3))
    best = identify(bent, Auto(3, 3, -1, "tanh")).best
    assert (len(best.wiener.a), len(best.wiener.b), best.wiener.delay, best.wiener.g.kind) == (3, 3, -1, "tanh")
    assert best.fits[1] > 97 and best.wiener.output_offset == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize(
    ("x", "y", "cause"),
    [
        (X, NOISE, "hardly depends on this input"),
        (X.cumsum()[:200], OTHER.cumsum()[:200], "may be chance"),
        (X, X + 5 * (np.arange(400) >= 280), "level shifts there by about 5"),
        (X, np.where(np.arange(400) == 50, -99, X), "outliers"),
    ],
)
def test_a_warning_names_the_cause(x, y, cause):
    assert cause in " ".join(identify(Measurements(x, y)).warnings)


def test_a_record_that_says_nothing_is_refused():
    for x, y, cause in ((X * 0 + 1, X, "input never changes"), (X, X * 0, "output never"), (X[:9], X[:9], "at least")):
        with pytest.raises(sc.InputError, match=cause):
            plan(Measurements(x, y))


def test_cancel_ends_the_survey_and_leaves_no_result():
    tasks = plan(record(*TWO_MODES, np.tanh)).tasks
    job = start_alone(Job(tasks))
    while not job.drivers:
        time.sleep(0.001)
    job.cancel()
    while job.drivers:
        time.sleep(0.001)
    assert (job.results, job.error, tasks[0].shared.choice) == ({}, None, None)


def test_least_squares_starts_from_a_stable_model():
    source = record(*TWO_MODES)
    assert identify(source, Structure(5, 2, 2, "identity"), holdout=0).baseline.fits[0] > 0


def test_time_is_no_input():
    def table(header, row):
        return read_table("\n".join([header, *map(row, range(20))]).encode())

    for header in ("time,level", "k,level"):
        with pytest.raises(sc.InputError, match="no input column"):
            from_table(table(header, lambda i: f"{i / 2},{X[i]}"))
    with pytest.raises(sc.InputError, match=r"Row 2 has 'open'.* column 'valve'"):
        from_table(table("time,valve,level", lambda i: f"{i / 2},open,{X[i]}"))
    assert guess_columns(table("x,y", lambda i: f"{i},{X[i]}")) == (0, 1)
    gappy = table("Time (s),valve,level", lambda i: f"{i + 5 * (i > 9)},{X[i]},{NOISE[i]}")
    assert guess_columns(gappy) == (1, 2) and "from 1 to 6" in from_table(gappy).time_faults


def test_the_command_suggests_auto_whose_json_rebuilds_the_model(tmp_path, capsys):
    source, path = record([0, 0, 0.5], [1, -0.7], np.tanh), tmp_path / "record.csv"
    np.savetxt(path, np.column_stack([source.x, source.y + 50]), delimiter=",", header="x,y", comments="")
    assert cli.main(["identify", str(path), "--json", "--repeats", "1"]) == 0
    plain, notes = capsys.readouterr()
    assert "no offsets" in notes and "--auto" in notes
    assert cli.main(["identify", str(path), "--auto", "--json", "--iters", "2"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert set(found) > set(json.loads(plain)) and (found["n"], found["m"], found["delay"]) == (1, 1, 1)
    g = Curve("learnt", knots=found["g"]["u"], values=found["g"]["g"])
    rest = (found[key] for key in ("input_offset", "output_offset", "initial_state"))
    errors = Wiener(found["a"], found["b"], found["delay"], g, *rest).simulate(source.x) - source.y - 50
    assert errors @ errors == pytest.approx(found["cost"]) and found["fit_percent"] > 97
