"""Picks one load case and one step from a table that has several. Their rows are never pooled."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cases import CaseError
from cases.formats.content import chosen_step
from cases.values import Array
from compare.output.digits import first_few
from compare.outside import names
from compare.outside.results import Reading
from compare.outside.tables.numbers import TEXT, value
from compare.outside.tables.table import Table

_CASE = re.compile(
    r"(output|load|result)?(case|comb|combo|combination|casecombo|casecombination)(name|id|no|number)?"
    r"|lc|loading|subcase(id)?|lastfall|nomcas"
)
_STEP = re.compile("(load)?step(name|no|num|number)?|stage|phase|frame|substep|increment|numeordre|inst|t|time(step)?")
_MODE = re.compile(r"(?i)mode\b|(lin)?(modal|buckling)$")
_PART = re.compile("part|(part)?instance(name)?")
_MOST_GROUPS = 1000


def part_column(table: Table) -> int | None:
    return next((place for place, name in enumerate(table.names) if _PART.fullmatch(name)), None)


def codes(columns: Sequence[Array]) -> Array:
    """A number for each row, which rows that are alike share. They count up in the order of first appearance."""
    seen: dict[object, int] = {}
    return np.fromiter((seen.setdefault(row, len(seen)) for row in zip(*columns)), dtype=np.int64)


@dataclass
class Picker:
    """`notes` tell what was picked, and `used` which of the options `case` and `step` found something to pick."""

    reading: Reading
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)

    def picked(self, table: Table, results: Sequence[int]) -> Table:
        """`results` are the places of the columns that may be judged."""
        others = [i for i in range(len(table.names)) if i not in (*results, *table.coordinates, *_key(table))]
        cases = [i for i in others if _CASE.fullmatch(table.names[i]) or table.names[i] == "steptype"]
        steps = [i for i in others if _STEP.fullmatch(table.names[i]) and i not in cases]
        named = [i for i in steps if not all(re.search(r"\d|^$", word) for word in set(table.words(i).tolist()))]
        if self.reading.case is None and not cases:
            table = self._without_modes(table, steps)
        cases += [i for i in named if not self.reading.step and _repeats(table, i)]
        table = self._of_case(table, cases, steps)
        table = self._without_modes(table, [i for i in others if i in steps or table.names[i].endswith("type")])
        for place in steps:
            table = self._of_step(table, place)
        unknown = [i for i in others if i not in (*cases, *steps)]
        if unknown and _differ(table, results):
            table = self._of_case(
                table, [i for i in unknown if _repeats(table, i, whole=table.names[i] != "section")], []
            )
        return self._of_columns(table)

    def _of_case(self, table: Table, places: Sequence[int], steps: Sequence[int]) -> Table:
        """A step may be chosen by its name too."""
        wanted = self.reading.case
        if not places and wanted is not None:
            places = [i for i in steps if names.folded(wanted) in map(names.folded, set(table.words(i).tolist()))]
        if not places:
            return table
        columns = [_filled_down(table.words(i)) if table.names[i] != "steptype" else table.words(i) for i in places]
        groups = codes(columns)
        labels = [[str(cells[row]) for cells in columns] for row in np.unique(groups, return_index=True)[1]]
        kept = self._chosen(labels)
        return table.rows(groups == kept) if len(labels) > 1 else table

    def _chosen(self, labels: Sequence[Sequence[str]]) -> int:
        """Each label is of one or more words, of which any may be what the user typed."""
        whole = [" ".join(filter(None, parts))[:60] for parts in labels]
        wanted, found = self.reading.case, list(range(len(labels)))
        if wanted is not None:
            within = re.compile(rf"(?i)(?<![\w.]){re.escape(wanted.strip())}(?![\w.])")
            exact = [i for i in found if wanted.strip() in (whole[i], *labels[i])]
            alike = [i for i in found if _squeezed(wanted) in map(_squeezed, (whole[i], *labels[i]))]
            found = exact or alike or [i for i in found if wanted.strip() and within.search(whole[i])]
            if not found and len(labels) == 1 and ("case" in self.used or not whole[0]):
                return 0
            if not found:
                raise CaseError(f'--case: it has no load case "{wanted[:60]}"; it has {first_few(whole, 12)}')
            self.used.add("case")
        if len(found) > 1:
            listed = first_few([f'"{whole[i]}"' for i in found], 12)
            raise CaseError(f"holds {len(found):,} load cases, {listed}; choose one with --case NAME")
        self.notes += [f'the load case is "{whole[found[0]]}"'] * bool(whole[found[0]])
        return found[0]

    def _without_modes(self, table: Table, places: Sequence[int]) -> Table:
        modal = np.zeros(len(table.lines), dtype=bool)
        for place in places:
            for word in filter(_MODE.match, set((cells := table.words(place)).tolist())):
                modal |= cells == word
        steps = [i for i in places if re.match("(load)?step(?!type)", table.names[i])]
        if modal.any() and steps:
            groups = codes([table.words(steps[0])])
            modal = np.isin(groups, groups[modal])
        if modal.all():
            raise CaseError("holds mode shapes, which are no settlements; give the results of a static step")
        self.notes += ["its mode shapes are left out"] * bool(modal.any())
        return table.rows(~modal) if modal.any() else table

    def _of_step(self, table: Table, place: int) -> Table:
        """The option goes to the first column that has steps, and any later one gives its last."""
        cells = _filled_down(table.words(place))
        labels, step = list(dict.fromkeys(cells.tolist())), None if "step" in self.used else self.reading.step
        numbered = [re.fullmatch(r"(?i)(?:step\W?)?(\d+)", label) for label in labels]
        own = [int(match[1]) for match in numbered if match] if re.match("(load)?step", table.names[place]) else []
        counted = len(own) == len(labels) and min(own) >= 1
        if not (_repeats(table, place) or (step and counted and len(labels) == 1)):
            return table
        if None not in (times := [value(label, "." if "." in label else ",") for label in labels]):
            labels, own = [label for _, label in sorted(zip(times, labels))], sorted(own)
        if counted and step and step not in own:
            raise CaseError(f"--step {step}: it has the static steps {first_few([*map(str, own)], 12)}; choose one")
        index, said = chosen_step(len(labels), own.index(step) + 1 if counted and step else step)
        self.used.add("step")
        self.notes.append(f'{table.headings[place].name} "{labels[index][:60]}" is taken, {said}')
        return table.rows(cells == labels[index])

    def _of_columns(self, table: Table) -> Table:
        """Where each time or parameter has columns of its own."""
        if not (labels := list(dict.fromkeys(heading.at for heading in table.headings if heading.at))):
            return table
        if any(re.search(r"(?i)\b(lambda|eigenfrequency|critical load factor)\s*=", label) for label in labels):
            raise CaseError("holds mode shapes, which are no settlements; give the results of a stationary study")
        timed = [re.fullmatch(r"(.*?)[, ]*\b(?:t|Time)=(\S+?),?(?: s)?((?: .*)?)", label) for label in labels]
        if self.reading.step and not all(timed):
            self.used.add("step")
            labels = [labels[chosen_step(len(labels), self.reading.step)[0]]]
        groups = (
            [(match[1] + match[3]).strip() if match else label for label, match in zip(labels, timed)]
            if len(labels) > 1
            else labels
        )
        if len(distinct := list(dict.fromkeys(groups))) > 1 or (self.reading.case and distinct[0]):
            chosen = distinct[self._chosen([[label] for label in distinct])]
            labels = [label for label, group in zip(labels, groups) if group == chosen]
        index, said = chosen_step(len(labels), None if "step" in self.used else self.reading.step)
        self.used.add("step")
        self.notes.append(f'the columns at "{labels[index][:60]}" are taken' + f", {said}" * (len(labels) > 1))
        table = table.only([i for i, heading in enumerate(table.headings) if heading.at in ("", labels[index])])
        return replace(table, headings=[replace(heading, at="") for heading in table.headings])


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())


def _filled_down(cells: Array) -> Array:
    """A label may be written only where it changes."""
    return np.asarray(cells[np.maximum.accumulate(np.arange(len(cells)) * (cells != ""))], dtype=TEXT)


def _key(table: Table) -> list[int]:
    """The columns that tell one point from another."""
    if table.placed:
        return [place for place in table.coordinates if place is not None]
    part = part_column(table)
    probe = [i for i, name in enumerate(table.names) if name in ("probe", "name")]
    return [*(names.nodes(table.names) or probe)[:1], *([] if part is None else [part])]


def _repeats(table: Table, place: int, *, whole: bool = False) -> bool:
    """Whether the groups of that column come back to the same points: to many of them, or each to them all."""
    groups = codes([_filled_down(table.words(place))])
    if not 0 < groups.max() < (_MOST_GROUPS if whole else len(groups)):
        return False
    points = codes([table.columns[i] for i in _key(table)])
    pairs, count = len(np.unique(points * (groups.max() + 1) + groups)), points.max() + 1
    if whole:
        return bool(count > 1 and pairs == len(groups) == count * (groups.max() + 1))
    return bool(pairs >= 1.5 * count)


def _differ(table: Table, results: Sequence[int]) -> bool:
    """Whether some point has two values."""
    points = codes([table.columns[i] for i in _key(table)])
    return bool(
        points.max() + 1 < len(points) and codes([points, *(table.columns[i] for i in results)]).max() > points.max()
    )
