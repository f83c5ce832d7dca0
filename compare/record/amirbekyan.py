"""Amirbekyan, Mkrtchyan, Mkhitaryan and Shekyan (2013): a compressed beam on the half-plane."""

import math
from collections.abc import Callable, Iterator

from cases import Case
from compare.record.entries import Cause, Entry, Example, Reading, combined, read, variant

_BASE = "axial_amirbekyan_compression"
_NODES = 50
_MU, _ROUNDED_MU = 300 * math.pi / 0.91, 1035
"""The flexibility of their (25), as their data give it and as they used it."""

_TABLE_1 = {0.0001: "0.855744", 1: "0.852174", 2.5: "0.828897", 4: "0.749554", 5: "0.627734"}
_TABLE_2 = {0.0001: "0.219316", 1: "0.222949", 2.5: "0.24537", 4: "0.29854", 5: "0.363425"}
_TABLE_3 = {0.0001: "-0.03704", 1: "-0.05044", 2: "-0.09242", 3: "-0.16884", 4: "-0.29186"}
_TABLE_4 = {
    **{0.01: "0.131249", 0.05: "0.131243", 0.1: "0.131223", 0.3: "0.131018", 0.5: "0.130607", 0.8: "0.129599"},
    **{1: "0.128662", 1.5: "0.12536", 2: "0.120608", 3: "0.106125", 4: "0.0832359", 5: "0.0481198"},
}
_SCHEME = Cause("truncation", "Collocation at 50 nodes, with the flexibility 1035.69 rounded down to 1035.")
_PRESSURE_NODES = [math.cos((2 * m - 1) * math.pi / (2 * _NODES)) for m in range(1, 13)]
_MOMENT_NODES = [math.cos(r * math.pi / _NODES) for r in range(6, 16)]
"""Those of their nodes that lie about the extreme value."""


def examples() -> Iterator[Example]:
    entries = [_entry(chi, printed, _least_pressure) for chi, printed in _TABLE_1.items() if chi != 5]
    entries += [
        _entry(
            5, _TABLE_1[5], lambda case: read(case, "pressure", 1e3, x=_PRESSURE_NODES[4]), ", at the node they read"
        ),
        _entry(5, None, _least_pressure),
    ]
    remark = "The least 1000 p / E at their nodes. At chi = 5 they read the wrong node."
    yield Example("table_1", "Table 1: least contact pressure", _BASE, remark, entries)

    entries = [_entry(chi, printed, _greatest_moment) for chi, printed in _TABLE_2.items()]
    yield Example("table_2", "Table 2: greatest moment", _BASE, "The greatest 1e5 M / (a² E) at their nodes.", entries)

    drawn = Cause("approximation", "Not reproduced; the gap is that of a polynomial drawn through a square root.")
    entries = [
        Entry(f"chi = {chi}", printed, read(_beam(chi), "slope_x", 1e4 * chi**2 * _rigidity(_MU), x=1.0), drawn)
        for chi, printed in _TABLE_3.items()
    ]
    remark = "1e4 Q(a) / (a E). They take a shear at the free end for a flaw, but it is right there that Q = T w'."
    yield Example("table_3", "Table 3: shear at the end", _BASE, remark, entries)

    entries = [_entry(chi, K, lambda case: read(case, "edge_intensity", 1e3, x=1.0)) for chi, K in _TABLE_4.items()]
    yield Example("table_4", "Table 4: edge intensity", _BASE, "1000 K. The axial force is T = chi² D / a².", entries)


def _rigidity(mu: float) -> float:
    return math.pi / (4 * 0.91 * mu)


def _beam(chi: float, mu: float = _MU) -> Case:
    stiffness = {"rigidity": _rigidity(mu), "E": None, "thickness": None, "axial_force": chi**2 * _rigidity(mu)}
    return variant(_BASE, structure=stiffness)


def _entry(chi: float, printed: str | None, reading: Callable[[Case], Reading], note: str = "") -> Entry:
    theirs = variant(_beam(chi, _ROUNDED_MU), semi_analytic={"method": "collocation", "terms": _NODES})
    return Entry(f"chi = {chi}{note}", printed, reading(_beam(chi)), _SCHEME, reading(theirs))


def _least_pressure(case: Case) -> Reading:
    return combined(min, *(read(case, "pressure", 1e3, x=x) for x in _PRESSURE_NODES[1:]))


def _greatest_moment(case: Case) -> Reading:
    return combined(max, *(read(case, "moment_x", 1e5, x=x) for x in _MOMENT_NODES))
