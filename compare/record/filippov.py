"""Filippov (1938): a body that strikes a disc on Winkler ground, with L⁴ = 1000 and nu = 0.25.

Radius, rigidity and mass per area are 1, so that a frequency is his lambda and the body's mass is π / (Q/P).
"""

import math
from collections.abc import Callable, Iterator

from cases import Case
from compare.record.entries import Cause, Entry, Example, Reading, combined, read, variant

_BASE = "filippov_clamped_sudden"
_RATIOS = (18, 15, 10, 6, 4, 2, 1)
"""Q/P, the plate's weight over the body's, for each row of a table. A row has the clamped plate, then the free."""

_TABLE_I = """
27.24 42.84 76.79 132.20 208.44 | 26.98 41.70 75.44 130.78 207.00
25.79 42.24 75.86 131.11 207.57 | 25.91 41.09 74.24 129.64 206.36
23.86 41.17 73.86 129.24 206.07 | 23.21 40.17 72.51 127.64 204.37
19.52 40.26 72.22 127.68 204.65 | 19.44 39.10 70.80 126.12 202.98
16.58 39.80 72.14 126.77 203.80 | 16.50 38.67 69.92 125.40
12.20 39.37 70.54 126.09        | 12.17 38.25 69.01 124.44
8.81  38.16 70.05               | 8.79  38.10 68.48
"""
_TABLE_II = """
0.8253 0.1257 0.0380 0.0081 0.0020 | 0.8067 0.1398 0.0402 0.0082 0.0028
0.8630 0.0998 0.0296 0.0060 0.0015 | 0.8503 0.1090 0.0320 0.0061 0.0012
0.9277 0.0523 0.0160 0.0030 0.0007 | 0.9212 0.0577 0.0170 0.0030 0.0006
0.9715 0.0202 0.0066 0.0011 0.0002 | 0.9696 0.0219 0.0071 0.0012 0.0002
0.9868 0.0094 0.0031 0.0005 0.0001 | 0.9862 0.0099 0.0034 0.0005 0.0001
0.9962 0.0022 0.0008 0.0001        | 0.9965 0.0024 0.0009 0.0001
0.9992 0.0006 0.0002               | 0.9992 0.0006 0.0002
"""
_TABLE_IV = """
0.1390 0.0333 0.0181 0.0066 0.0026 | 0.1348 0.0366 0.0188 0.0066 0.0035
0.1655 0.0313 0.0166 0.0058 0.0023 | 0.1638 0.0333 0.0177 0.0059 0.0019
0.2412 0.0240 0.0132 0.0043 0.0016 | 0.2386 0.0259 0.0138 0.0043 0.0013
0.3518 0.0151 0.0088 0.0026 0.0009 | 0.3500 0.0159 0.0094 0.0027 0.0008
0.4558 0.0104 0.0063 0.0018 0.0006 | 0.4538 0.0107 0.0066 0.0019 0.0006
0.6775 0.0049 0.0033 0.0008        | 0.6770 0.0051 0.0034 0.0009
0.9806 0.0026 0.0017               | 0.9799 0.0025 0.0017
"""
_TABLE_III = {
    "clamped": "1.844 1.863 1.909 1.948 1.982 1.998 1.999",
    "free": "1.834 1.858 1.905 1.944 1.979 1.998 1.999",
}
_TABLE_V = {"clamped": "0.150 0.176 0.244 0.344 0.452 0.667 0.981", "free": "0.148 0.175 0.243 0.343 0.451 0.667 0.981"}

_BY_HAND = "Of the size to expect from interpolating in tables of Bessel functions."
_MISPRINT, _UNKNOWN = (
    Cause("misprint", "A wrong digit, in the paper or in its scan."),
    Cause("unknown", "Well beyond the error of his other figures."),
)
_SLIP = Cause("mistake", "A slip in the lowest frequency, which table IV inherits.")
_SEARCH = Cause("unknown", "Too low, as from a coarse search in time; it is not truncation.")
_SLIPS = {
    ("I", "clamped", 15, 1): _SLIP,
    ("IV", "clamped", 15, 1): _SLIP,
    **dict.fromkeys([("I", "clamped", 10, 1), ("I", "clamped", 1, 2)], _MISPRINT),
    **dict.fromkeys([("I", "clamped", 4, 3), ("II", "free", 18, 3)], _UNKNOWN),
    **dict.fromkeys([("II", "free", 18, 6), ("IV", "free", 18, 6)], _UNKNOWN),
    **dict.fromkeys([("III", "clamped", 15, 0), ("III", "free", 15, 0), ("III", "free", 18, 0)], _SEARCH),
    **dict.fromkeys([("V", edge, ratio, 0) for edge in ("clamped", "free") for ratio in (2, 15, 18)], _SEARCH),
}
_OMITTED = " The paper misses the free plate's second mode, so its columns 2 to 5 are modes 3 to 6."


def examples() -> Iterator[Example]:
    close = Cause("approximation", _BY_HAND, 1e-5)
    entries = [
        Entry(edge.capitalize(), K, _static(edge), close) for edge, K in (("clamped", "0.015781"), ("free", "0.015839"))
    ]
    remark = "K0, in the settlement P a² K0 / (4 D) under a central force."
    yield Example("static", "The static settlement", "filippov_static_free", remark, entries)

    entries = _by_mode(
        "I", _TABLE_I, 0.005, lambda edge, ratio, mode: read(_struck(edge, ratio), "frequency", mode=mode)
    )
    yield Example("table_1", "Table I: frequencies", _BASE, "Lambda, with the body on the plate." + _OMITTED, entries)
    entries = _by_mode("II", _TABLE_II, 0.002, _weight)
    remark = "H', the share of each mode in the static settlement." + _OMITTED
    yield Example("table_2", "Table II: modal weights under a sudden load", _BASE, remark, entries)
    entries = _peaks("III", _TABLE_III, _factor)
    remark = "The peak within the first period, over the static settlement."
    yield Example("table_3", "Table III: dynamic factors", _BASE, remark, entries, 1e-6)

    base = "filippov_free_velocity"
    entries = _by_mode("IV", _TABLE_IV, 0.002, _velocity_weight)
    remark = "H(2) = (P/Q) lambda H' √(π K0 / 4)." + _OMITTED
    yield Example("table_4", "Table IV: modal weights under a velocity", base, remark, entries)
    remark = "The peak within the first period over A, with no gravity. A² = (v² w_st / g) (Q/P); the paper prints P/Q."
    yield Example("table_5", "Table V: peaks under a velocity", base, remark, _peaks("V", _TABLE_V, _peak), 1e-5)


def _struck(edge: str, ratio: int, velocity: float = 0.0, terms: int | None = None) -> Case:
    body = {"mass": math.pi / ratio, "velocity": velocity, "gravity": 0.0 if velocity else 1.0}
    return variant(_BASE, structure={"edge": edge}, analysis=body, semi_analytic={"terms": terms})


def _static(edge: str) -> Reading:
    return read(variant("filippov_static_free", structure={"edge": edge}), "settlement", 4)


def _weight(edge: str, ratio: int, mode: int) -> Reading:
    return read(_struck(edge, ratio), "modal_weight", mode=mode)


def _velocity_weight(edge: str, ratio: int, mode: int) -> Reading:
    parts = read(_struck(edge, ratio), "frequency", mode=mode), _weight(edge, ratio, mode), _static(edge)
    return combined(lambda frequency, weight, k0: frequency * weight * math.sqrt(math.pi * k0 / 4) / ratio, *parts)


def _factor(edge: str, ratio: int, terms: int | None) -> Reading:
    return read(_struck(edge, ratio, 0.0, terms), "dynamic_factor")


def _peak(edge: str, ratio: int, terms: int | None) -> Reading:
    peak = read(_struck(edge, ratio, 1.0, terms), "peak_settlement")
    return combined(lambda settlement, k0: settlement / math.sqrt(math.pi * k0 / 4), peak, _static(edge))


def _by_mode(table: str, text: str, slack: float, reading: Callable[[str, int, int], Reading]) -> list[Entry]:
    entries, by_hand = [], Cause("approximation", _BY_HAND, slack)
    for half, edge in enumerate(("clamped", "free")):
        for ratio, row in zip(_RATIOS, text.strip().splitlines()):
            figures: list[str | None] = [*row.split("|")[half].split()]
            figures[1:1] = [None] * (edge == "free")
            for mode, printed in enumerate(figures, 1):
                cause = _SLIPS.get((table, edge, ratio, mode), by_hand)
                label = f"{edge.capitalize()}, Q/P = {ratio}, mode {mode}"
                entries.append(Entry(label, printed, reading(edge, ratio, mode), cause))
    return entries


def _peaks(table: str, rows: dict[str, str], reading: Callable[[str, int, int | None], Reading]) -> list[Entry]:
    """The source's terms are the lowest five modes."""
    by_hand = Cause("approximation", _BY_HAND, 0.002)
    return [
        Entry(
            f"{edge.capitalize()}, Q/P = {ratio}",
            printed,
            reading(edge, ratio, None),
            _SLIPS.get((table, edge, ratio, 0), by_hand),
            reading(edge, ratio, 5),
        )
        for edge, row in rows.items()
        for ratio, printed in zip(_RATIOS, row.split())
    ]
