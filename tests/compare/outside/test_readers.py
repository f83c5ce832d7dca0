"""Tables as people save them, CalculiX's format, and any bytes at all."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cases import CaseError
from cases.formats import frd
from compare.outside import meshes, tables
from compare.outside.results import Reading
from tests.exports import workbook

CLEAN = "x,y,settlement\n-1250.5,0.25,0.00125\n3,-2,1.5e-3\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": f"Осадка плиты\n{CLEAN}".encode("cp1251"),
    "decimal commas": GERMAN.encode(),
    "thousands": GERMAN.replace("1250", "1.250").encode(),
    "quoted commas": b'x,y,settlement\n"-1 250,5","0,25","0,00125"\n3,-2,"1,5E-03"\n',
    "declared separator": f"sep=;\n{GERMAN}".encode(),
    "title and units": CLEAN.replace("x,y,settlement\n", "Raft, x, run A\n,,\nX,Y,SETTLEMENT\nm,m,m\n\n").encode(),
    "units in headings": CLEAN.replace("x,y,settlement", "X (m), Y [m] ,Settlement / m").encode(),
    "closing total": f"{CLEAN}\nMaximum,,0.0015\n".encode(),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "fortran": b"#  x   y   settlement\n -1250.5  0.25  1.25D-03\n 3  -2  1.5D-03\n",
    "paraview": b'"settlement","Points:0","Points:1"\n0.00125,-1250.5,0.25\n0.0015,3,-2\n',
}
FRD = """\
    1C
    2C                             3                                     1
 -1         1 0.00000E+00 0.00000E+00 0.00000E+00
 -1         7 3.00000E+00-2.00000E+00 0.00000E+00
 -1         4 3.00000E+00 2.00000E+00 0.00000E+00
 -3
    3C                             1                                     1
 -1         1    7    0    1
 -2         1         7         4
 -3
  100CL  101 1.000000000           2                     0    1           1
 -4  DISP        4    1
 -5  D1          1    2    1    0
 -5  D2          1    2    2    0
 -5  D3          1    2    3    0
 -5  ALL         1    2    0    0    1ALL
 -1         4-1.00000E-05-2.00000E-05-8.87500E-03
 -1         1 0.00000E+00 0.00000E+00-5.00000E-03
 -3
 9999
"""


def numbers(data, **options):
    results = tables.read(data, Reading(**options))
    (column,) = results.columns.values()
    if column.fault:
        raise CaseError(column.fault)
    return results.points[:, :2].tolist(), column.values.ravel().tolist()


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_people_save_it_reads_like_a_clean_one(form):
    assert numbers(SAVED[form]) == ([[-1250.5, 0.25], [3, -2]], [0.00125, 0.0015])


def test_a_workbook_with_a_title_and_numbers_as_text():
    rows = [["Raft"], [], [None, "X", "Y", "w"], [None, -1250.5, "0,25", 0.00125], [], [None, 3, -2, 0.0015]]
    assert numbers(workbook(notes=[["see the next sheet"]], run=rows)) == numbers(CLEAN.encode())
    with pytest.raises(CaseError, match="first, second; choose with --sheet"):
        numbers(workbook(first=rows, second=rows))
    assert numbers(workbook(first=rows[:4], second=rows), sheet="Second") == numbers(CLEAN.encode())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x;w\n1;1,250\n", 'line 2: "1,250".*--decimal'),
        ("x;w\n1;1.250\n", "--decimal"),
        ("x;w\n0,5;1\n1;0.5\n", "line 3.*mixes its decimal mark"),
        ("x,w\n0,5,0,002\n", "line 2.*decimal commas"),
        ("x,y,w\n1,2,3\n1,2", "line 3.*cut off"),
        ("x,w\n#N/A,1\n2,1\n", "line 2: x is nan"),
        ("x,w,W\n1,2,3\n", "two columns"),
        ("1,2,3\n", "no header"),
        ("x,w\n", "no rows"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(text, words):
    with pytest.raises(CaseError, match=words):
        raise CaseError(next(iter(tables.read(text.encode(), Reading()).columns.values())).fault)


def test_an_option_settles_the_decimal_mark():
    assert [numbers(b"x;w\n1;1,250\n", decimal=mark)[1] for mark in ("comma", "point")] == [[1.25], [1250]]


def test_a_unit_row_is_obeyed(ritzfem, raft):
    case = raft()
    Path("a.csv").write_text(f"x,y,w\nm,m,mm\n1.1,-0.3,{1e3 * case.settlement(1.1, -0.3)}\n")
    assert "times 0.001" in (done := ritzfem("check", "raft.toml", "a.csv")).out and done.status == 0


def test_frd_results_find_their_nodes_by_number():
    columns = meshes.results(frd.read(Path("a.frd"), FRD.encode(), None)).columns
    assert columns["DISP"].points.tolist() == [[3, 2, 0], [0, 0, 0]]
    assert columns["D3"].values.ravel().tolist() == [-8.875e-3, -5e-3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (FRD[:-40], "cut off"),
        (FRD.replace("    7    0    1", "   77    0    1"), "unknown element type"),
        (FRD.replace("4-1.0", "5-1.0"), "does not list"),
        (FRD.replace("8.87", "*.**"), "damaged"),
    ],
)
def test_a_bad_frd_is_refused(text, words):
    with pytest.raises(CaseError, match=words):
        frd.read(Path("a.frd"), text.encode(), None)


@st.composite
def damaged(draw, data):
    """The data with a few runs of bytes replaced."""
    pieces = [b"", b"\n", b",", b";", b'"', b" ", b"-", b"nan", b"1e308", b"1e-320", b"x", b"z,", b"[m]", b"uz", b"0"]
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        piece = draw(st.sampled_from(pieces) | st.binary(max_size=4))
        data = data[:start] + piece + data[start + draw(st.integers(0, 6)) :]
    return data


SAMPLES = {
    "a.csv": b"Run\nx,y,settlement\nm,m,m\n0,0,0.005\n3,2,0.008875\n3,-2,0.005125\n",
    "b.csv": b"probe;value\ncorner;0,008875\n",
    "a.frd": FRD.encode(),
    "a.xlsx": workbook(run=[["x", "y", "w"], [0, 0, 0.005]]),
    "a.vtk": b"# vtk DataFile Version 4.2\nrun\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 2 double\n0 0 0 3 2 0\n"
    b"CELLS 1 3\n2 0 1\nCELL_TYPES 1\n3\nPOINT_DATA 2\nFIELD FieldData 1\nw 1 2 double\n0.005 0.008875\n",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_for_damage_are_sound(ritzfem, raft, name):
    raft()
    Path(name).write_bytes(SAMPLES[name])
    assert ritzfem("check", "raft.toml", name).status == 0


@pytest.mark.parametrize("name", SAMPLES)
@settings(derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_any_bytes_give_a_verdict_or_a_clean_refusal(ritzfem, raft, name, data):
    raft()
    Path(name).write_bytes(data.draw(damaged(SAMPLES[name]) | st.binary(max_size=80)))
    done = ritzfem("check", "raft.toml", name)
    assert done.status in (0, 1, 3) or done.refused(name)
