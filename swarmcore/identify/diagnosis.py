"""Why a model fits badly: the likeliest cause that the record bears out."""

import math

import numpy as np

from swarmcore import wording
from swarmcore.arrays import Floats
from swarmcore.identify.simulation import Model, Score

NO_FIT, POOR_FIT, WEAK_FIT, GOOD_FIT, SURE_FIT = 10.0, 30.0, 60.0, 85.0, 95.0
FEW_SAMPLES = 5  # for each coefficient
UNEVEN_TIMES = "The uneven times may be the cause."
SHORT_SEARCH = "The structure is the plant's own, so widen the bounds or search for longer."
_OUTLIERS = "A few samples hold most of the error: look for outliers, or codes for missing values."
_ONLY_NOISE = "What is left looks like noise, so the record may allow no better."
LEARNT_NOISE = "The model may have learnt the noise of the fitted part."


def _rms(series: Floats) -> float:
    """The root mean square, scaled so that it cannot overflow."""
    peak = float(abs(series).max())
    return peak * math.sqrt(np.mean((series / peak) ** 2)) if peak else 0.0


def _neighbour_correlation(errors: Floats) -> float:
    """The correlation of neighbours: about 0 for white noise."""
    errors = (errors - errors.mean()) / (_rms(errors - errors.mean()) or 1.0)
    return float(errors[1:] @ errors[:-1]) / len(errors)


def _drifts(errors: Floats) -> bool:
    time = np.linspace(-1, 1, len(errors))
    return _rms(np.asarray(np.polyval(np.polyfit(time, errors, 2), time))) ** 2 > 0.5 * _rms(errors) ** 2


def _has_spikes(errors: Floats) -> bool:
    squares = np.sort((errors / (_rms(errors) or 1.0)) ** 2)
    return bool(squares[-max(1, len(errors) // 50) :].sum() > 0.6 * len(errors))


def _prediction_error(series: Floats, order: int) -> float:
    """The size of the error when a series is predicted from its own past."""
    size = _rms(series - series.mean()) or 1.0
    rows = np.lib.stride_tricks.sliding_window_view((series - series.mean()) / size, order + 1)
    past = np.column_stack([rows[:, :-1], np.ones(len(rows))])
    return size * _rms(rows[:, -1] - past @ np.linalg.lstsq(past, rows[:, -1])[0])


def may_be_chance(model: Model) -> bool:
    """Whether the model adds nothing to what the output's own past predicts.

    Two series that drift slowly can be fitted to each other by chance.
    """
    start = model.wiener.delay + len(model.wiener.b)
    y, errors, idle = (each[start : model.fitted] for each in (model.record.y, model.residuals, model.without_input))
    wanders = _neighbour_correlation(errors) >= 0.5 or model.scores[0].without_input >= POOR_FIT
    if not wanders or len(y) < 20:
        return False
    order = min(6, len(y) // 10)
    without = min(_prediction_error(each, order) for each in (y, np.nan_to_num(y - idle)))
    # Schwarz's criterion. An automatic fit is also penalised for its curve, and for the many structures that it tried.
    penalty = len(model.estimate.theta) + 2 + (len(model.wiener.g.knots) + 3 if model.automatic else 0)
    return _prediction_error(errors, order) > without * math.exp(-penalty * math.log(len(y)) / (2 * len(y)))


def rests_on_mean(model: Model) -> bool:
    """Whether the input's mean alone explains the fit.

    To a model that starts from rest, any input is also a step to its mean.
    """
    x = model.record.x
    if not np.ptp(x[: model.fitted]) or not model.fits[0] >= POOR_FIT:
        return False
    steady = model.wiener.simulate(np.full(len(x), x[: model.fitted].mean()))
    return Score(model.fits[0], model.fits_of(steady)[0]).explained < NO_FIT


def of_idle_input(model: Model) -> str:
    """Why a model fits as well without its input."""
    x, y = model.record.x[: model.fitted], model.record.y[: model.fitted]
    if len(np.unique(y)) <= 3 < len(np.unique(x)):
        return "The output only steps, as an input does: the columns may be swapped."
    if not np.ptp(x[len(x) // 5 :]):
        return "The input changes only near the start. A step test needs more rows from before the step."
    if np.count_nonzero(np.diff(x)) == 1 and model.wiener.g.knots:
        return "A learnt g can mimic the response to a single step. Record more steps, or set g to the identity."
    return "The output may drift or cycle by itself, the input may be too regular to tell, or the columns swapped."


def leaves_a_pattern(model: Model) -> bool:
    """Whether the residuals differ from white noise."""
    errors = model.residuals[: model.fitted]
    return not np.isfinite(errors).all() or abs(_neighbour_correlation(errors)) > 2 * model.whiteness_limit


def of_given_structure(model: Model) -> str:
    """Why a structure that the user gave fits badly."""
    y, errors = model.record.y[: model.fitted], model.residuals[: model.fitted]
    if not np.isfinite(errors).all():
        return "The model overflows, or g is undefined on this record."
    if abs(y.mean()) > 2 * _rms(y - y.mean()):
        return f"The output lies about {wording.number(y.mean())}, not 0, and this structure has no offsets."
    head = max(2, len(errors) // 5)
    if _rms(errors[:head]) > 2 * _rms(errors[head:]):
        return "The errors are largest at the start: the plant was probably not at rest, as this structure assumes."
    if abs(_neighbour_correlation(errors)) >= 1.5 * model.whiteness_limit:
        return "The orders, the delay or the nonlinearity may not be the plant's, or the noise is not white."
    if model.fits[0] > NO_FIT:
        return _ONLY_NOISE
    return "What is left looks like noise. The input's effect may be lost in it, or come after another delay."


def of_chosen_structure(model: Model, overridden: bool) -> str:
    """Why the automatic fit is bad. `overridden` says that the user fixed part of its structure."""
    errors = model.residuals[: model.fitted]
    if _has_spikes(errors):
        return _OUTLIERS
    if _drifts(errors):
        return "The output drifts in a way that the input does not explain."
    if overridden and abs(_neighbour_correlation(errors)) > model.whiteness_limit:
        return "The orders, the delay, the offsets or the g that you set may not be the plant's."
    if model.fits[0] < NO_FIT:
        return "The output hardly depends on this input. Check the columns, and that they are not swapped."
    if abs(_neighbour_correlation(errors)) < 1.5 * model.whiteness_limit:
        return _ONLY_NOISE
    return (
        "What is left is not white noise: something unmeasured may drive the output, the columns may be swapped, "
        "or the plant is not of this kind."
    )


def fails_held_out(model: Model) -> bool:
    """Whether the fit is clearly worse on the held-out part.

    A quiet held-out part has a low fit even with small errors, so they must be large for the record too.
    """
    (fit, held_out), errors, y = model.fits, model.residuals, model.record.y
    if model.fitted == len(y):
        return False
    if not np.isfinite(errors[model.fitted :]).all():
        return math.isfinite(fit)
    if math.isnan(held_out):
        return _rms(errors[model.fitted :]) > max(2 * _rms(errors[: model.fitted]), 0.1 * _rms(y - y.mean()))
    return held_out < fit - (10 if held_out < POOR_FIT <= fit else 20)


def is_quiet_held_out(model: Model) -> bool:
    """Whether the output moves too little there to test the model, as at the end of a step test."""
    before, after = np.split(model.residuals, [model.fitted])
    y_before, y_after = np.split(model.record.y, [model.fitted])
    if not len(after) or not np.isfinite(model.residuals).all():
        return False
    return _rms(after) < 1.5 * _rms(before) and _rms(y_after - y_after.mean()) < _rms(y_before - y_before.mean())


def of_held_out(model: Model) -> str:
    """Why the fit is worse on the held-out part."""
    split, y = model.fitted, model.record.y
    after = model.residuals[split:]
    if not np.isfinite(after).all():
        return "The model overflows there, or g is undefined."
    if is_quiet_held_out(model):
        return "The errors are no larger there, but the output moves too little to test the model."
    if model.record.time_faults:
        return UNEVEN_TIMES
    if _has_spikes(after) and len(after) >= 20:
        return _OUTLIERS
    for name, series in (("input", model.record.x), ("inner signal u", model.inner)):
        low, high, later = series[:split].min(), series[:split].max(), series[split:]
        if np.mean((later < low - (high - low) / 10) | (later > high + (high - low) / 10)) > 0.05:
            return f"The {name} leaves the range that was fitted, so the model is guessing there."
    if np.ptp(y[split:]) < 0.01 * np.ptp(model.output[split:]):
        return "The output stands still there: the sensor may have stuck."
    if _rms(after - after.mean()) < 0.6 * _rms(after):
        return f"The output's level shifts there by about {wording.number(after.mean(), 2)}: a drift or a disturbance."
    if split < 2 * FEW_SAMPLES * (len(model.estimate.theta) + len(model.wiener.g.knots)):
        return "The fitted part is short for so many coefficients, so the model may have learnt its noise."
    return "The plant seems to change, or something unmeasured disturbs it, late in the record."
