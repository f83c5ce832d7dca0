"""Badalakha (2009): six problems of a block or layer whose mean pressure is harmonic. He prints formulas alone."""

from collections.abc import Iterator

from cases import Layer
from compare.record.entries import Entry, Example, read, variant

_PROBLEMS = {
    "badalakha_1_block_line": "The series (1) to (4) carry half the load, and (5) to (8) a quarter.",
    "badalakha_2_block_strip": "The series (9) to (15) carry half the load, and (16) a quarter.",
    "badalakha_3_block_mixed": "The series (17) to (19) carry half the load. It is a blend of problems 1 and 2.",
    "badalakha_4_layer_line": "Formula (25) breaks equilibrium, (26) and (27) are swapped, and (31) is doubled.",
    "badalakha_5_layer_line": "Formulas (39) to (42) have π² for π, so that the base would carry π times the load.",
    "badalakha_6_embankment_strip": "It is a blend of problems 4 and 5, and inherits their faults.",
}


def examples() -> Iterator[Example]:
    for count, (base, fault) in enumerate(_PROBLEMS.items(), 1):
        case = variant(base)
        depth = case.depth
        hooke = variant(case, ground=Layer(E=1.0, nu=0.3, thickness=depth, base="smooth"))
        entries = [
            Entry("Mean pressure at mid-depth", None, read(case, "mean_pressure", z=depth / 2)),
            Entry("Volume settlement, half a depth aside", None, read(case, "volume_settlement", x=depth / 2)),
            Entry("Vertical stress on the base", None, read(case, "stress_z", z=depth)),
            Entry("The same in Hooke's endless layer, on a smooth base", None, read(hooke, "stress_z", z=depth)),
        ]
        remark = f"The paper prints no numbers; these are of the corrected formulas, on the load's axis. {fault}"
        title = case.title.removeprefix("Badalakha's p")
        yield Example(f"problem_{count}", f"P{title}", base, remark, entries, 1e-6)
