"""The names that pages show in place of keys. Links, code and files keep the keys.

Configurations get their names first, so that whatever is computed from them says those names.
Only a label that `spec.labelled` made is replaced, never a user's. A name may hold subscripts, as in "w₍max₎".
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from swarmcore.algorithms import REGISTRY
from swarmcore.kernels.declaration import Algorithm
from swarmcore.kernels.parameters import Choice, Parameter, Switch, Value, as_text
from swarmcore.messages import named
from swarmcore.studies.runs import Config
from swarmcore.studies.spec import StudySpec
from swarmcore.studies.study import Study

_VALUE = r"[\w+-]+(?:\.[\w+-]+)?"
_SETTING = rf"\w+={_VALUE}(?:, \w+={_VALUE})*"


def _parameter(algorithm: str, name: str) -> Parameter:
    """A parameter's declaration. One of an algorithm that is not loaded, as in a saved study, goes by its key."""
    known = REGISTRY[algorithm].parameters if algorithm in REGISTRY else ()
    return next((each for each in known if each.name == name), Choice(name, "", ()))


def caption(algorithm: str, name: str) -> str:
    """A parameter's title and symbol, for a field or an axis."""
    return _parameter(algorithm, name).caption


def brief(algorithm: str, name: str) -> str:
    """A parameter's shortest name, for a legend or the middle of a sentence."""
    return _parameter(algorithm, name).brief


def level(algorithm: str, name: str, value: Value) -> str:
    """One value of a parameter, such as "0.7", "on" or "by cost"."""
    parameter, text = _parameter(algorithm, name), as_text(value)
    if isinstance(parameter, Switch):
        return "on" if text == "true" else "off"
    return parameter.title_of(text) if isinstance(parameter, Choice) else text


def setting(algorithm: str, values: Mapping[str, Value]) -> str:
    """Some parameters with their values, such as "w₍max₎ = 0.7, selection by cost"."""
    parts = []
    for name, value in values.items():
        parameter = _parameter(algorithm, name)
        joint = " " if parameter.title and isinstance(parameter, Choice | Switch) else " = "
        parts.append(parameter.brief + joint + level(algorithm, name, value))
    return ", ".join(parts)


def opening(algorithm: str, text: str) -> str:
    """The text at the start of a sentence: a title takes a capital there, and a symbol or a key does not."""
    known = REGISTRY[algorithm].parameters if algorithm in REGISTRY else ()
    titled = any(each.title and not each.symbol and text.startswith(each.brief) for each in known)
    return text[0].upper() + text[1:] if titled else text


def in_menu(algorithm: Algorithm) -> str:
    """An algorithm's abbreviation and full name. A caveat comes early, where a narrow field still shows it."""
    if not algorithm.short:
        return algorithm.label if algorithm.name == algorithm.key else f"{algorithm.label} · {algorithm.name}"
    name = algorithm.name.partition(" (")[0] if algorithm.caveat else algorithm.name
    return algorithm.name if " " in algorithm.short else f"{algorithm.short_name} · {name}"


def _candidates(config: Config) -> list[str]:
    """The possible names for an automatic label, the best first. A user's own label has none."""
    algorithm = config.declared
    if algorithm is None or not algorithm.short:
        return []
    found = re.fullmatch(rf"{re.escape(algorithm.label)}(?: ({_SETTING}))?( #\d+)?", config.label or algorithm.label)
    if not found:
        return []
    values = dict(re.findall(rf"(\w+)=({_VALUE})", found[1] or ""))
    if not values.items() <= {name: as_text(value) for name, value in config.params}.items():
        return []
    details = "; ".join(filter(None, [algorithm.caveat, setting(algorithm.key, values)]))
    suffix = (f" ({details})" if details else "") + (found[2] or "")
    return [algorithm.short + suffix, algorithm.name + suffix]


def labels(configs: Sequence[Config], beside: Iterable[str] = ()) -> list[str]:
    """A name for each configuration. A name is not used if it is already a label, here or `beside` these."""
    taken, chosen = {*beside, *(config.label for config in configs)}, []
    for config in configs:
        chosen.append(next((each for each in _candidates(config) if each not in taken), config.label))
        taken.add(chosen[-1])
    return chosen


def shown_configs(configs: Sequence[Config], beside: Iterable[str] = ()) -> tuple[Config, ...]:
    return tuple(replace(config, label=label) for config, label in zip(configs, labels(configs, beside), strict=True))


def relabelled(study: Study, labels: Sequence[str]) -> Study:
    configs = tuple(replace(config, label=label) for config, label in zip(study.spec.configs, labels, strict=True))
    return replace(study, spec=replace(study.spec, configs=configs))


def shown(study: Study, beside: Iterable[str] = ()) -> Study:
    """The study with names for its labels. Whatever is computed from it says those names."""
    return relabelled(study, labels(study.spec.configs, beside))


def notes(spec: StudySpec) -> list[str]:
    """The spec's notes, with names."""
    return [named(note) for note in replace(spec, configs=shown_configs(spec.configs)).notes]
