"""What other programs call coordinates, nodes and results."""

import re
from collections.abc import Iterable, Sequence

from cases.model.probes import QUANTITIES

_SYNONYMS = {
    "settlement": ("settlements", "w", "deflection"),
    "pressure": ("contactpressure", "cpress"),
    "moment_x": ("mx", "mxx"),
    "moment_y": ("my", "myy"),
    "moment_xy": ("mxy",),
}
_MEANINGS = {name: q for q in QUANTITIES for name in (q.replace("_", ""), *_SYNONYMS.get(q, ()))}

_SHORT = "u|d|disp|displacements?"
_LONG = rf"{_SHORT}|ut|displ|depl|deplacement|deformations?|translations?|trans|verschiebung"
_ASIDE = "(?:nodal|node|global|spatial|solid|comp1|field|vector|component|direction|dir|axis|total)*"
_VECTOR = re.compile(rf"{_ASIDE}(?:{_LONG}){_ASIDE}")
_COMPONENTS = [
    re.compile(rf"{_ASIDE}(?:{_LONG}|t){{1,2}}{_ASIDE}(?P<axis>[xyz123]){_ASIDE}(?:{_LONG})?"),
    re.compile(rf"{_ASIDE}(?P<axis>[xyz]){_ASIDE}(?:{_LONG}){_ASIDE}"),
]

_PLACE = "(?:coord(?:inate)?s?|coor|koordinate|pos(?:ition)?|loc(?:ation)?|nod(?:e|al)|point|grid|joint|undeformed)"
_COORDINATES = [
    r"(coord(inate)?|pos(ition)?)?{axis}(coord(inate)?|location|pos(ition)?)?|points{from_0}|(coord)?coor{from_1}",
    rf"{_PLACE}?(global{_PLACE}?{{axis}}|{{axis}}{_PLACE}?global){_PLACE}?",
    rf"{_PLACE}*{{axis}}{_PLACE}*|{{other}}|(coordinates|coords|structuredcoordinates){{from_0}}",
]
_TIERS = [
    [re.compile(tier.format(axis=axis, from_0=i, from_1=i + 1, other=other)) for tier in _COORDINATES]
    for i, (axis, other) in enumerate(zip("xyz", ("xorr", "y", "z")))
]
_NODES = [
    re.compile("uniquename"),
    re.compile("(node|joint|grid|gridpoint|knoten|noeud)s?(id|label|name|number|num|no|nr|tag)?|pointid|nid"),
    re.compile("id|no|nr|number|label|point|point(no|number|name)"),
]


def folded(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def meaning(name: str) -> str | None:
    """The quantity that a name stands for, with the case's own sign."""
    return _MEANINGS.get(folded(name))


def is_displacement(name: str) -> bool:
    """Whether it names the whole vector."""
    return bool(_VECTOR.fullmatch(folded(name)))


def axis_of(name: str) -> int | None:
    """The axis of a component of the displacement, from 0 for x. Numbers count from 1."""
    match = next(filter(None, (pattern.fullmatch(folded(name)) for pattern in _COMPONENTS)), None)
    return "xyz123".index(match["axis"]) % 3 if match else None


def is_short(name: str) -> bool:
    """Whether it is one of the plainest names of a displacement or its component, as `U`, `uz` and `disp_3` are."""
    return bool(re.fullmatch(rf"(?:{_SHORT})[xyz123]?", folded(name)))


def coordinates(names: Sequence[str]) -> list[int | None]:
    """The places of x, y and z among folded names. A radius stands for x, and a depth for z."""

    def first(patterns: Iterable[re.Pattern[str]]) -> int | None:
        return next((i for pattern in patterns for i, name in enumerate(names) if pattern.fullmatch(name)), None)

    x = first(_TIERS[0])
    in_global = x is not None and "global" in names[x]
    found = [x, *(first([*tiers[1:2] * in_global, *tiers]) for tiers in _TIERS[1:])]
    for axis, others in ((0, "r|radius"), (2, "depth")):
        found[axis] = first([re.compile(others)]) if found[axis] is None else found[axis]
    return found


def nodes(names: Sequence[str]) -> list[int]:
    """The places, among folded names, of what may be the nodes' numbers; the likeliest first."""
    return [i for pattern in _NODES for i, name in enumerate(names) if pattern.fullmatch(name)]
