"""A user's table as a record: its columns, its units and its times."""

import numpy as np
import pandas as pd
import pytest

import swarmcore as sc
from swarmcore.identify.records import from_table, read_record

X, Y = np.random.default_rng(0).standard_normal((2, 40))
COUNT = np.arange(40)
HOURS = pd.date_range("2024-01-11 20:00", periods=40, freq="h")
CLOCKS = {
    "named": ("Time (s)", COUNT / 2),
    "t": ("t", COUNT),
    "unnamed": ("k", COUNT),
    "iso": ("when", HOURS.strftime("%Y-%m-%dT%H:%M:%S+01:00")),
    "day first": ("Datum", HOURS.strftime("%d.%m.%Y %H:%M")),
    "month first": ("when", HOURS.strftime("%m/%d/%Y %I:%M %p")),
    "past midnight": ("clock", HOURS.strftime("%H:%M:%S")),
    "afternoons": ("clock", HOURS.strftime("%I:%M:%S %p")),
    "short years": ("when", HOURS.strftime("%d/%m/%y %H:%M")),
    "two columns": ("Date,Time", HOURS.strftime("%d/%m/%Y,%H:%M")),
    "months": ("month", pd.date_range("2020-01-01", periods=40, freq="MS").strftime("%Y-%m")),
}


def record(name, times, rows=COUNT):
    lines = [f"{name},valve,level", *(f"{times[i]},{X[i]},{Y[i]}" for i in rows)]
    return from_table(read_record("\n".join(lines).encode()))


@pytest.mark.parametrize("clock", CLOCKS)
def test_the_oldest_sample_comes_first(clock):
    forwards, backwards = (record(*CLOCKS[clock], rows) for rows in (COUNT, COUNT[::-1]))
    for each in (forwards, backwards):
        assert (list(each.x), list(each.y), each.time_faults) == (list(X), list(Y), "")
    assert forwards.notes == () and "turned round" in backwards.notes[0]


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_gap_is_named_by_its_row_in_the_file(clock):
    rows = np.delete(COUNT, [10, 11, 12])
    assert "longest at row 12." in record(*CLOCKS[clock], rows).time_faults
    assert "longest at row 28." in record(*CLOCKS[clock], rows[::-1]).time_faults


def test_a_step_back_does_not_hide_a_gap():
    times = np.where(COUNT < 20, COUNT, COUNT + 400.0)
    times[0] = 1.04
    said = record("time", times).time_faults
    assert said.startswith("'time' steps back at row 3, and its steps range from 1 to 401, with the longest at row 22.")


def test_times_in_no_order_are_reported_and_left():
    rows = np.random.default_rng(1).permutation(40)
    lines = ["time,x,y", *(f"{i},{X[i]},{Y[i]}" for i in rows)]
    found = from_table(read_record("\n".join(lines).encode()))
    assert list(found.x) == list(X[rows]) and "steps back at rows" in found.time_faults


def test_named_times_outrank_a_row_number():
    assert list(record("row,time", [f"{39 - i},{i}" for i in COUNT], COUNT[::-1]).x) == list(X)


def test_a_falling_signal_turns_nothing_round():
    for header, row in (("ramp,level", "{0},{1}"), ("ramp,level,other", "{0},{1},{2}")):
        lines = [header, *(row.format(40 - i, Y[i], X[i]) for i in COUNT)]
        assert list(from_table(read_record("\n".join(lines).encode()), 0, 1).y) == list(Y)


@pytest.mark.parametrize("units", ["sec;rpm;Nm", "s;ticks;turns", "ms;l/min;", ";m/s²;°C", ";-;-", "[s];[1/min];[Nm]"])
def test_a_row_of_units_does_not_name_the_columns(units):
    table = read_record(f"Elapsed;Speed;Torque\n{units}\n0;1.5;2.5\n1;3.5;4.5\n2;5.5;6.5\n".encode())
    assert table.columns == ["Elapsed", "Speed", "Torque"] and len(table.rows) == 3


def test_names_under_a_title_are_not_taken_for_units():
    assert read_record(b"Rig two;Monday;Ann\nStep;A;MA\n0;1.5;2.5\n1;3.5;4.5\n").columns == ["Step", "A", "MA"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("level\n1.5\n2.5\n3.5\n", "only one column\\."),
        ("part,size,colour\nbolt,31,grey\nnut,45,black\n", "only one column of numbers, 'size'"),
        ("x" + ";1.5" * 40 + "\ny" + ";2.5" * 40, "2 rows of numbers and 41 columns.*Transpose"),
    ],
)
def test_a_table_that_is_no_record_is_told_why(text, cause):
    with pytest.raises(sc.InputError, match=cause):
        read_record(text.encode())


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("spoilt", ["", "lost"])
def test_a_spoilt_time_hides_nothing(clock, spoilt):
    name, times = CLOCKS[clock]
    times = [*times[:-1], spoilt + "," * name.count(",")]
    found = record(name, times, COUNT[::-1])
    assert (list(found.x), found.time_faults) == (list(X), "")


def test_a_total_is_no_sample_but_a_label_is():
    table = read_record(b"```csv\nday,x,y\nMon,1,2\nTue,3,4\nTotal,4,6\nMean,2,3\n```\n")
    assert list(from_table(table).y) == [2, 4] and "Passed over as summaries: rows 5 and 6." in table.notes
    assert list(from_table(read_record(b"valve,x,y\nshut,1,2\nmax,3,4\nmax,5,6\n")).y) == [2, 4, 6]
