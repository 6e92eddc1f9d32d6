"""Study specs as text: TOML in and out, and a Python snippet."""

import pprint

import tomli_w

from swarmcore.files.text import read_toml
from swarmcore.studies.spec import StudySpec


def read_spec(data: bytes) -> StudySpec:
    return StudySpec.from_dict(read_toml(data, "spec"))


def as_toml(spec: StudySpec) -> str:
    return tomli_w.dumps(spec.as_dict())


def as_python(spec: StudySpec) -> str:
    literal = pprint.pformat(spec.as_dict(), width=100, sort_dicts=False)
    analysis = "sc.sensitivity(study, log=True)" if spec.is_sweep else "sc.compare(study)"
    return (
        f"import swarmcore as sc\n\nspec = {literal}\n\n"
        f"study = sc.run_study(spec)\nfound = {analysis}\n"
        'print(found.sentence, *found.notes, sep="\\n")\nsc.save_study(study, "study.json")\n'
    )
