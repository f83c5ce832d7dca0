"""The springs as input for Abaqus, CalculiX and Nastran, to be included in the user's own deck."""

import re
from collections.abc import Iterator
from textwrap import wrap

import numpy as np

from cases import Case
from compare.springs.equivalent import Springs
from compare.springs.nodes import Nodes

UNKNOWN_ELEMENTS = 900_000
"""The springs' numbers start above this where the user's own elements are not known."""
HIGHEST_IN_NASTRAN = 99_999_999


def abaqus(case: Case, springs: Springs, up: int) -> str:
    """A SPRING1 element for each node, in a set of its own. CalculiX reads 20 characters of a number."""
    nodes, fault = springs.nodes, _unfit_for_abaqus(springs.nodes)
    owners = nodes.source.owners if nodes.source else None
    use = "Take it in before the first *STEP" if owners is None else "Take it in before *END ASSEMBLY"
    lines = [f"** {line}" for line in _heading(case, nodes, up, fault or f"{use}, by *INCLUDE, INPUT=springs.inp")]
    if not (fault or nodes.source):
        lines += ["*NODE, NSET=GROUND_SPRINGS"]
        lines += [f"{n}, " + ", ".join(f"{c:.12E}" for c in point) for n, point in enumerate(_placed(nodes, up), 1)]
    for element, row, number, stiffness in _each(springs) if not fault else ():
        owner = "" if owners is None else str(owners[row])
        node = f'"{owner}".{number}' if re.search(r"[^\w-]", owner) else f"{owner}.{number}" if owner else number
        lines += [f"*ELEMENT, TYPE=SPRING1, ELSET=GROUND_{element}", f"{element}, {node}"]
        lines += [f"*SPRING, ELSET=GROUND_{element}", f"{up + 1}", f"{stiffness:.10E}"]
    return "\n".join(lines) + "\n"


def nastran(case: Case, springs: Springs, up: int) -> str:
    """A grounded CELAS2 for each node, in large fields."""
    nodes, fault = springs.nodes, _unfit_for_nastran(springs.nodes)
    lines = [
        f"$ {line}"
        for line in _heading(case, nodes, up, fault or "Take it in by INCLUDE 'springs.bdf' after BEGIN BULK")
    ]
    if not (fault or nodes.source):
        for number, (x, y, z) in enumerate(_placed(nodes, up), 1):
            lines += [f"GRID*   {number:16d}{'':16}{x:16.9E}{y:16.9E}", f"*       {z:16.9E}"]
    for element, _, number, stiffness in _each(springs) if not fault else ():
        lines += [f"CELAS2* {element:16d}{stiffness:16.8E}{number:16d}{up + 1:16d}", "*"]
    return "\n".join(lines) + "\n"


def notes(nodes: Nodes) -> list[str]:
    faults = {"springs.inp": _unfit_for_abaqus(nodes), "springs.bdf": _unfit_for_nastran(nodes)}
    found = [f"{name}: {fault}." for name, fault in faults.items() if fault]
    if nodes.source and nodes.source.turned:
        found.append(f"Some nodes have axes of their own ({nodes.source.turned}); check the springs' direction there.")
    return found


def _heading(case: Case, nodes: Nodes, up: int, use: str) -> list[str]:
    """Comments, in which the title can do no harm: one line of plain letters."""
    units = f"{case.units.force} and {case.units.length}" if case.units else "those of the case"
    lines = [
        f"Ground springs from ritzfem for: {case.title[:200]}",
        f"They act along {'xyz'[up]}. Their units are {units}{', per unit width' * case.plane_strain}.",
        f"Their numbers start at {_first(nodes)}; your own elements must keep clear of them.",
        f"{use}.",
    ]
    return [part for line in lines for part in wrap(re.sub(r"[^ -~]", "?", line), 70)]


def _first(nodes: Nodes) -> int:
    highest = (nodes.source.last_element if nodes.source else 0) or UNKNOWN_ELEMENTS
    return int(10 ** len(str(highest))) + 1


def _placed(nodes: Nodes, up: int) -> list[list[float]]:
    return list(np.insert(nodes.points, up, 0.0, axis=1).tolist())


def _each(springs: Springs) -> Iterator[tuple[int, int, int, float]]:
    """The element's number, the node's row and number, and the stiffness, of each node that has a spring."""
    nodes, stiffness = springs.nodes, springs.at_nodes["stiffness"]
    numbers = nodes.source.numbers.tolist() if nodes.source else range(1, len(stiffness) + 1)
    for element, row in enumerate(np.flatnonzero(np.nan_to_num(stiffness)).tolist(), _first(nodes)):
        yield element, row, numbers[row], float(stiffness[row])


def _unfit_for_abaqus(nodes: Nodes) -> str:
    source = nodes.source
    if source and not all(isinstance(number, int) and number > 0 for number in source.numbers.tolist()):
        return "It holds no springs, since not all the nodes have whole numbers above zero"
    if source and source.owners is not None and re.search(r'[^ -~]|[",*]', "".join(source.owners)):
        return "It holds no springs, since an instance has a name that a deck cannot hold"
    return ""


def _unfit_for_nastran(nodes: Nodes) -> str:
    if all(isinstance(name, int) and 0 < name <= HIGHEST_IN_NASTRAN for name in (*nodes.names, _first(nodes))):
        return ""
    return "It holds no springs, since Nastran needs a number of its own for each node, of up to eight digits"
