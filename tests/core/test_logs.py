"""COCO's and IOHprofiler's logs."""

import gzip
import io
import json
import math
import tarfile
import zipfile

import pytest

import swarmcore as sc
from swarmcore.cli import main
from swarmcore.files import archives
from swarmcore.results.merging import merge, stand_alone
from swarmcore.results.reading import read_results
from swarmcore.studies.ioh import ioh_archive
from swarmcore.studies.study_file import study_to_bytes

NEW = (
    "% f evaluations | g evaluations | best noise-free fitness - Fopt (5.0e+00) + sum g_i+ | measured fitness | best\n"
)
OLD = "% function evaluation | noise-free fitness - Fopt (5.0e+00) | best noise-free fitness - Fopt | measured | best\n"


def dat(*runs, header=NEW):
    """Each run is its rows of (evaluations, best error)."""
    second = "0" if header == NEW else "+7.7e+001"
    rows = (
        "".join(f"{n} {second} {error:+.9e} {error + 5:+.9e} {error + 5:+.9e}\n" for n, error in run) for run in runs
    )
    return "".join(header + each for each in rows).encode()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        for path, content in files.items():
            member = tarfile.TarInfo(path)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def coco_folder(name, runs, header=NEW):
    info = f"funcId = 3, DIM = 5, Precision = 1.000e-08, algId = '{name}, v2'\n% a.dat\ndata_f3\\exp.dat, 1:9|1e-2\n"
    return {f"./{name}/exp.info": info.encode(), f"./{name}/data_f3/exp.dat": dat(*runs, header=header)}


@pytest.mark.parametrize(("header", "encoding"), [(NEW, "utf-8"), (OLD, "utf-8-sig"), (NEW, "utf-16")])
def test_a_dat_file_gives_each_runs_last_error_and_a_description(header, encoding):
    data = dat([(1, 9), (40, 0.5)], [], [(1, 8), (60, 0.25)], header=header).decode().encode(encoding)
    (contest,) = merge(None, read_results(data, "runs_f1/bbobexp_f07_DIM20.dat"))
    assert contest.goal.label == "f7, 20-D" and list(contest.finals["Your algorithm"]) == [0.5, 0.25]
    assert list(contest.spent["Your algorithm"]) == [40, 60]
    assert "a median error of 0.375 in 2 runs (best 0.25, worst 0.5)." in sc.compare([contest]).sentence


def test_one_algorithms_log_is_not_buried_under_a_study_of_other_functions(study):
    assert stand_alone(read_results(dat([(40, 0.5)]), "f1.dat"), study.spec.problems)


def test_a_header_that_was_pasted_with_other_spaces_still_starts_a_run():
    data = dat([(40, 0.5)], [(60, 0.25)]).decode().replace(" ", "\xa0").encode()
    assert list(read_results(data, "f1.dat").finals["f1", ""].values()) == [[0.5, 0.25]]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_coco_runs_that_reach_the_target_rank_by_evaluations(pack):
    quick = coco_folder("quick", [[(1, 9), (100 + run, 9e-9), (9000, 8e-9)] for run in range(8)])
    slow = coco_folder("slow", [[(1, 9), (500 + run, 1e-14)] for run in range(8)], OLD)
    for files in (quick | slow, {"quick.tgz": tarred(quick), "slow.zip": zipped(slow)}):
        assert sc.compare(merge(None, read_results(pack(files)))).winners == {"f3, 5-D": "quick, v2"}


def test_the_old_loggers_last_evaluation_is_in_its_tdat_file():
    files = coco_folder("a", [[(1, 9), (40, 0.5)]], OLD) | {"a/data_f3/exp.tdat": dat([(900, 0.4)], header=OLD)}
    (contest,) = merge(None, read_results(zipped(files)))
    assert (list(contest.finals["a, v2"]), list(contest.spent["a, v2"])) == ([0.4], [900])


@pytest.fixture(scope="module")
def study():
    problems = [
        {"formula": "x^2 + y^2 + 0.5", "bounds": [-5, 5], "optimum_f": 0.5},
        {"formula": "0.6 - x^2 - y^2", "bounds": [-5, 5], "maximize": True},
        {"function": "sphere", "dim": 3},
        {"function": "sphere", "dim": 3, "bounds": [-1, 2]},
    ]
    spec = {"algorithms": ["random", "abc"], "problems": problems, "runs": 8, "max_evals": 900, "target": 0.55}
    return sc.run_study(spec, workers=1)


def test_our_zip_opens_again_with_the_same_finals_directions_and_tests(study):
    theirs = read_results(ioh_archive(study), "runs.zip")
    again = merge(None, theirs)
    for ours, read in zip(study.contests, again, strict=True):
        assert read.goal.maximize == ours.goal.maximize
        assert {k: list(v) for k, v in read.finals.items()} == {
            k: list(ours.goal.shown(v)) for k, v in ours.finals.items()
        }
    assert list(sc.compare(again).pairs["Rank-sum p"]) == list(sc.compare(study).pairs["Rank-sum p"])
    assert "Larger is better on 1 of" in theirs.sentence


def test_a_study_file_as_json(study, tmp_path, capsys):
    (tmp_path / "study.json").write_bytes(study_to_bytes(study))
    assert main(["report", str(tmp_path / "study.json"), "--json"]) == 0
    found, expected = json.loads(capsys.readouterr().out), sc.compare(study)
    assert (found["sentence"], found["ranks"]) == (expected.sentence, expected.ranking.ranks)
    assert (found["direction"], found["reading"]) == ("mixed", None)


def ioh_index(best):
    runs = f'[{{"instance": 1, "evals": 30, "best": {{"evals": 4, "y": {best}, "x": [0]}}}}]'
    return (
        '{"suite": "PBO", "function_id": 1, "function_name": "OneMax", "maximization": true, '
        f'"algorithm": {{"name": "algorithm_name"}}, "scenarios": [{{"dimension": 16, "runs": {runs}}}]}}'
    )


def test_an_ioh_log_keeps_its_direction_and_unnamed_algorithms_go_by_their_folders():
    files = {"ea/IOHprofiler_f1_OneMax.json": ioh_index(15), "rs/IOHprofiler_f1_OneMax.json": ioh_index("-inf")}
    found = read_results(zipped(files | {"__MACOSX/ea/._IOHprofiler_f1_OneMax.json": "\0"}), maximize=False)
    assert found.finals == {("f1 OneMax", "16"): {"ea": [15], "rs": [-math.inf]}}
    assert found.sentence.endswith("Larger is better.") and "not used" in found.notes[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dat([(1, 9)]) + b"20 0 +1.2", "Line 3"),
        (dat([]), "no finished run"),
        (b"% function evaluation | indicator value | target hit\n1 2 3\n", "one objective"),
        (b"evaluations raw_y\n1 2.5\n", "Zip its whole folder"),
        (zipped({"a.csv": "1,2"}), "unpacked first"),
        (zipped({"IOHprofiler_f1.json": "{}"}), "lacks 'function_name'"),
        (zipped({"IOHprofiler_f1.json": ioh_index(1)})[:-30], "can be opened"),
        (gzip.compress(b"a,b\n1,2\n"), "can be opened"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_log_that_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(sc.InputError, match=cause):
        read_results(data)


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives_within_an_archive_share_one_size_limit(pack, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_MEGABYTES", 1)
    inner = pack({"a.dat": bytes(600_000)})
    assert len(archives.unpack(pack({"one.zip": inner}), (".dat",))) == 1
    with pytest.raises(sc.InputError, match="1 MB allowed"):
        read_results(pack({"one.zip": inner, "two.zip": inner}))


def test_a_very_long_line_in_an_index_is_read():
    """A pattern that tried every start would need hours here."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a.info", f"funcId = 3, DIM = 2, {'x' * 500_000}\n{' ' * 500_000}\n  a.dat, 1:9|1")
        archive.writestr("a.dat", dat([(1, 9), (40, 0.5)]))
    assert list(read_results(file.getvalue(), "runs.zip").finals) == [("f3", "2")]
