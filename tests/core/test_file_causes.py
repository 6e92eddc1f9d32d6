"""What the shared reader makes of odd cells, and what it says of files that are no tables."""

import csv
import gzip
import io
import json
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

import swarmcore as sc
from swarmcore.files.cells import read_cells
from swarmcore.files.tables import read_table


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def zipped(buffer, name="record.csv"):
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, "x,y\n1,2\n3,4\n")


def words(buffer):
    book = openpyxl.Workbook()
    book.active.append(["to do", "by whom"])
    book.active.append(["calibrate", "Ann"])
    book.save(buffer)


NO_TABLES = [
    (written(words), "holds only text"),
    (written(words)[:900], "damaged or cut short"),
    (written(zipped), "zip or another archive"),
    (gzip.compress(b"x,y\n1,2\n"), "zip or another archive"),
    (written(lambda buffer: zipped(buffer, "word/document.xml")), "Word"),
    (written(lambda buffer: savemat(buffer, {"x": np.ones(9)})), r"MATLAB \.mat"),
    (written(lambda buffer: np.save(buffer, np.ones(9))), "NumPy"),
    (pickle.dumps([1.0, 2.0]), "pickle"),
    (json.dumps([{"x": 1, "y": 2}] * 20, indent=1).encode(), "JSON"),
    (json.dumps({"x": [1.5] * 300, "y": [2] * 300}).encode(), "JSON"),
    (json.dumps([[1.5, -2]] * 20, indent=1).encode("utf-16"), "JSON"),
    (b'{"x": 1, "y": 2}\n{"x": 3, "y": 4}\n', "JSON"),
    (b"\n<!DOCTYPE html>\n<p>1,2</p>", "web page"),
    (b"import numpy as np\n\nx = np.linspace(0, 1, 50)\ny = 2 * x\nprint(x, y)\n", "script"),
    (b"% Step test\nclear all; clc\nnum = [1 2];\nden = [1, 3, 2];\nstep(tf(num, den));\n", "script"),
    (("x" + ";1.5" * 300 + "\ny" + ";2.5" * 300).encode(), "Row 1 has 301 cells.*transpose"),
    (b'x,y,note\n1,2,\n3,4,"loose\n5,6\n7,8\n', "Row 3 has a quote"),
    (b'x,y,note\n1,2,warm\n3,4,"\n5,6,"\n7,8,cold\n', "Row 3 has a quote"),
    (b"f,A,B\nF1,85.2(-3),80.1(+2)\nF2,70.2(-1),60.5(+4)\n", "power of ten or a remark"),
]


@pytest.mark.parametrize(("data", "cause"), NO_TABLES, ids=lambda each: each if isinstance(each, str) else "")
def test_a_file_that_is_no_table_is_called_what_it_is(data, cause):
    with pytest.raises(sc.InputError, match=cause):
        read_table(data)


def test_rows_that_begin_as_code_does_are_still_a_table():
    assert list(read_table(b"setting,best\nw=0.4,1\nw=0.6,2\nw=0.8,3\n").numbers(1)) == [1, 2, 3]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("count", [3, 120])
def test_a_quoted_cell_may_go_over_several_lines(delimiter, count):
    points, text = np.random.default_rng(0).normal(size=(count, 30)), io.StringIO()
    rows = [["PSO", str(point), point[0]] for point in points]
    csv.writer(text, delimiter=delimiter).writerows([["name", "point", "best\nvalue"], *rows])
    table = read_table(text.getvalue().encode())
    assert (table.columns, table.notes) == (["name", "point", "best value"], [])
    assert list(table.numbers(2)) == list(points[:, 0])
    assert table.rows[-1][0] == count + 1


def test_one_sign_shows_that_all_brackets_hold_powers_of_ten():
    table = read_table("f,A,B\nF1(30),9.1(-5),1.2(2)\nF2(30),-3 (−1),4.0(0)\n".encode())
    assert (list(table.numbers(1)), list(table.numbers(2))) == ([9.1e-5, -0.3], [120, 4])
    assert table.texts(0) == ["F1(30)", "F2(30)"]
    assert table.notes == ["Brackets were read as powers of ten: 9.1(-5) is 9.1e-5."]


def test_brackets_without_a_sign_are_left_alone():
    assert read_cells(b"F1,9.1(5),1.2(-)\n")[0] == [(1, ["F1", "9.1(5)", "1.2(-)"])]
