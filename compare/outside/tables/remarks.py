"""What the words around a table say: its units, the sign of its displacement, its step and its load case."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from compare.outside import names
from compare.outside.results import Stated
from compare.outside.scales import MULTIPLIER
from compare.outside.tables.numbers import is_number
from compare.outside.tables.table import Heading, Row, said

_LENGTH = r"(?:[cmµμu]?m|ft|in|inch(?:es)?|feet|(?:milli|centi)?met(?:re|er)s?)"
_FORCE = r"(?:[kKM]?N|[kK]ips?|lbf?|[tT]onf|tf|kgf)"
_PRESSURE = rf"(?:[kMG]?Pa|[pk]s[if]|{_FORCE}/{_LENGTH}(?:\^?2|²))"
_FACTOR = rf"(?:{_PRESSURE}|{_FORCE}{_LENGTH}?|{_LENGTH}|m?rad|deg|°)(?:\^?[23]|[²³])?"
_UNIT = rf"(?:{MULTIPLIER}\s*)?{_FACTOR}(?:[-*/·. ]{_FACTOR}){{0,3}}"
_END = r"(?![\w/·*^²³]|-\w)"
_SUBJECTS = {
    "coordinates": r"coord(?:inate)?s?|koordinaten|positions?|locations?|geometry",
    "length": r"lengths?|dimensions?",
    "settlement": r"displacements?|deflections?|deformations?|settlements?|translations?|verschiebungen",
    "pressure": r"pressures?",
    "stress": r"stress(?:es)?",
    "force": r"forces?",
}
_LABELS = {
    "step": re.compile(r"(?i)\bLOAD STEP\s*=\s*(\d+)|^Step: (.+)"),
    "frame": re.compile(r"(?i)\bSUBSTEP\s*=\s*(\d+)|^Frame: (.+)"),
    "part": re.compile(r"(?i)for part: (.+)|for region: ([^.]+)"),
    "load case": re.compile(
        r"(?i)^(?:load ?case|output ?case|(?:load )?combination|subcase|lastfall|case(?=\s*[:=]))\b[\s:=]*(.+)"
        r"|^((?:LC|CO|LF) ?\d+\b.*)"
    ),
}


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(_UNIT, text.strip("[]() ")))


def labels(notes: Sequence[Row], before: Mapping[str, str]) -> dict[str, str]:
    """The step, frame, part and load case that the notes name, or else those named before."""
    found = dict(before)
    for text in map(said, notes):
        for key, pattern in _LABELS.items():
            if match := pattern.search(text):
                found[key] = " ".join(match[match.lastindex or 0].split())[:100]
        if re.match(r"(FREQ|FACT)\s*=", text):
            found["frame"] = f"Mode {found.get('frame', '')}"
    return found


def title(notes: Sequence[Row]) -> str:
    return said(notes[-1])[:100] if notes else ""


def own_axes(notes: Sequence[Row]) -> str:
    """Why an ANSYS listing is not in the global axes, if so."""
    for row in notes:
        if re.search(r"DSYS=\s*[1-9]|RESULTS ARE IN (THE )?(COORDINATE SYSTEM\s*[1-9]|NODAL|ROTATED)", said(row)):
            return f"line {row[0]}: the listing is not in the global axes; list it again after DSYS,0 and RSYS,0"
    return ""


def with_units_above(
    headings: list[Heading], line: int, notes: list[Row], spaced: bool
) -> tuple[list[Heading], list[Row]]:
    """The headings with the units of the row above, which span the empty cells after them; and the other notes."""
    if not notes or notes[-1][0] < line - 2 or any(map(is_number, notes[-1][1])):
        return headings, notes
    cells = [str(cell).lstrip("#% ") for cell in notes[-1][1]]
    places = names.coordinates([names.folded(heading.name) for heading in headings])
    listed = re.search(r"(?i)\bunit", cells[0]) and (0 in places or sum(map(bool, cells)) < 3)
    if not any(cells[1:]) or listed or (spaced and not (len(cells) == len(headings) and all(map(is_unit, cells[1:])))):
        return headings, notes
    found, group = [], ""
    repeated = {h.name for h in headings if [other.name for other in headings].count(h.name) > 1}
    for place, (heading, cell) in enumerate(zip(headings, [*cells, *[""] * len(headings)])):
        group = cell or group
        above = Heading("", group.strip("[]() ")) if is_unit(group) else Heading.of(group)
        unit = "" if above.name[-1:].isdigit() else above.unit  # That of a size in a title.
        subject = next((key for key, words in _SUBJECTS.items() if re.search(rf"(?i)\b({words})\b", group)), None)
        fits = is_unit(group) or subject == "length" or (subject == "coordinates") == (place in places)
        if fits and is_unit(unit) and not heading.unit:
            heading = replace(heading, unit=unit, remote=True)
        found.append(replace(heading, at=heading.at or group) if heading.name in repeated else heading)
    return found, notes[:-1] if found != headings and not any(Heading.of(cell).unit for cell in cells) else notes


def stated(notes: Sequence[Row], headings: Sequence[Heading]) -> tuple[Stated, dict[str, str]]:
    """The units that the notes give, and those that they give to columns by name."""
    own = sorted({re.escape(heading.name) for heading in headings if 0 < len(heading.name) < 40}, key=len, reverse=True)
    subject = rf"(?<![\w.])(?i:{'|'.join([*_SUBJECTS.values(), *own])})"
    link = r"(?i:\s+units?)?(?:\s*[:=,\[(]\s*|(?i:\s+(?:are |is |given |all )*in\s+)\[?|(?<=unit)\s+|(?<=units)\s+)"
    statement = re.compile(rf"({subject}(?:(?:,\s*|,? and |\s*[&/]\s*){subject}){{0,6}}){link}({_UNIT}){_END}")
    units, by_name, unclear, where = dict[str, str](), dict[str, str](), list[str](), ""
    for row in notes:
        text, lengths = said(row), len(unclear) + ("length" in units)
        for subjects, unit in statement.findall(text):
            for word in re.findall(subject + r"(?!\w)", subjects):
                key = next((key for key, words in _SUBJECTS.items() if re.fullmatch(f"(?i){words}", word)), None)
                (units if key else by_name).setdefault(key or names.folded(word), unit)
        rest = statement.sub("", text)
        if general := re.search(r"(?i:\bunits?(?: system| are| used)?\s*[:=\s]|\ball (?:\w+ )?(?:are )?in )(.*)", rest):
            listed = re.split(r"(?i)[\s,;:()\[\]\"-]+|\band\b|^\s*in (?=\S)", general[1])
            for key, pattern in (("length", _LENGTH), ("force", _FORCE), ("pressure", _PRESSURE)):
                given = (
                    [] if re.search(r"(?<![\w^])\d", general[1]) else [w for w in listed if re.fullmatch(pattern, w)]
                )
                if len(set(given)) == 1:
                    units.setdefault(key, given[0])
                unclear += given if len(set(given)) > 1 and key == "length" else []
        else:
            unclear += re.findall(
                rf"(?<![\d.])(?<![\d.] )(?:[\[(]|^|\b(?i:values|results) in )({_LENGTH})(?:[\])]|\.?$)", rest
            )
        if len(unclear) + ("length" in units) > lengths:
            where = f'line {row[0]}, "{text[:60]}"'
    return Stated(units, unclear, where), by_name


def direction(notes: Sequence[Row], name: str) -> str:
    """`up` or `down`, where the notes say which way a displacement of that name is positive."""
    subject = re.compile(rf"(?i)\b({re.escape(name)}|{_SUBJECTS['settlement']})\b")
    way = r"(?i)\bpositive(?: is| when| =|:)? (up|down)|\b(up|down)(?:wards?)?(?: is| =)? positive|\bpoints (up|down)"
    for clause in (clause for row in notes for clause in re.split(r"[;.] ", said(row))):
        ways = {"".join(match).lower() for match in re.findall(way, clause)}
        if len(ways) == 1 and (subject.search(clause) or re.fullmatch(rf"(?i)\W*(?:{way[4:]})\w*\W*", clause)):
            return ways.pop()
    return ""


def comsol(notes: Sequence[Row]) -> str | None:
    """The description of the expressions, if COMSOL wrote the file."""
    lines = [said(row) for row in notes]
    if not any(
        re.match(r"Version:? COMSOL|Model:? .*\.mph|Description:? .*Displacement field", line) for line in lines
    ):
        return None
    return next((line[11:].strip(": ") for line in lines if line.startswith("Description")), "")
