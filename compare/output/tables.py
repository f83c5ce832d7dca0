"""Results as tables for the terminal. Each is made from the JSON result, so the two cannot differ."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Column, Table
from rich.text import Text

from compare.output import expected
from compare.output.digits import bound, first_few, supported
from compare.output.files import printable
from compare.output.labels import described

Result = Mapping[str, Any]
Row = Sequence[str | Text]

SIDES = {"semi_analytic": "Semi-analytic", "fem": "Finite elements", "outside": "Outside"}
_COLOURS = {"agree": "green", "converged": "green", "disagree": "bold red", "inconclusive": "yellow"}


def line(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)


def verdict(word: str | None) -> Text:
    return line(word or "skipped", _COLOURS.get(word or "", "dim"))


class _Grid(Table):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        """On a narrow screen, close up the columns before folding any."""
        if console.measure(self, options=options.update_width(1000)).maximum > options.max_width:
            self.padding = 0
        return super().__rich_console__(console, options)


def grid(headings: Sequence[str], rows: Iterable[Row], numbers: bool = True) -> Table:
    """A long cell folds, and is never cut short. With `numbers`, all but the first column are set to the right."""
    columns = [
        Column(line(heading), overflow="fold", justify="right" if numbers and number else "left")
        for number, heading in enumerate(headings)
    ]
    table = _Grid(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else line(cell) for cell in row))
    return table


def solution(result: Result) -> RenderableType:
    rows = [
        (_named(name, probe), _value(probe, None), _size(probe["error"]), _size(probe.get("allowance")))
        for name, probe in result["probes"].items()
    ]
    reasons = {name: probe.get("reason") for name, probe in result["probes"].items()}
    return Group(
        *_heading(result),
        grid(("Probe", "Value", "Error", "Allowance"), rows),
        "",
        *_solver(result["method"], result),
        *_notes(reasons, result["notes"]),
        *_misses(result),
        line(f"Tolerance {result['tolerance']:g}: ")
        + (line("reached", "green") if result["converged"] else line("not reached", "yellow")),
    )


def comparison(entry: Result) -> RenderableType:
    return _judged(entry, "fem", [], [])


def check(entry: Result) -> RenderableType:
    echo = [line(f"Read {entry['results']}:"), *(line(f"  {said}") for said in entry["understood"]), line("")]
    return _judged(entry, "outside", echo if entry["understood"] else [], list(_series(entry)))


def _series(entry: Result) -> Iterator[RenderableType]:
    if len(entry["meshes"]) > 1:
        meshes = [(mesh["results"], f"{mesh['points']:,}", verdict(mesh["verdict"])) for mesh in entry["meshes"]]
        yield from (grid(("Mesh", "Points", "Verdict"), meshes), "")
    rows = []
    for name, series in entry["convergence"].items():
        if series["order"] is None:
            rows.append((name, "none", "", ""))
        else:
            extrapolated = supported(series["extrapolated"], abs(series["extrapolated"] - series["values"][-1]))
            index = "" if series["index"] is None else f"{100 * series['index']:.2g}%"
            rows.append((name, f"{series['order']:.2f}", extrapolated, index))
    if rows:
        yield grid(("Probe", "Observed order", "Extrapolated", "Grid convergence index"), rows)
        yield from _notes({name: series["note"] for name, series in entry["convergence"].items()}, [])
        yield ""


def _judged(
    entry: Result, other: str, before: Sequence[RenderableType], after: Sequence[RenderableType]
) -> RenderableType:
    probes, fields = entry["probes"], entry["fields"]
    parts: list[RenderableType] = [*_heading(entry), *before]
    rows: list[Row]
    if probes:
        rows = [
            (
                _named(name, probe),
                *(_value(probe[side], probe["allowance"]) for side in ("semi_analytic", other)),
                _size(probe["discrepancy"]),
                _size(probe["allowance"] and probe["semi_analytic"]["error"] + probe[other]["error"]),
                _size(probe["allowance"]),
                verdict(probe["verdict"]),
            )
            for name, probe in probes.items()
        ]
        headings = (
            "Probe",
            SIDES["semi_analytic"],
            "FEM" if other == "fem" else SIDES[other],
            "Diff.",
            "Errors",
            "Allowance",
            "Verdict",
        )
        parts += [grid(headings, rows), ""]
    if fields:
        rows = [
            (
                f"{_named(name, field)}, {field['points']:,} point{'s' * (field['points'] > 1)}",
                _size(field["mean_square"]["discrepancy"]),
                *(_size(field["maximum"][key]) for key in ("discrepancy", "error", "allowance")),
                verdict(field["verdict"]),
            )
            for name, field in fields.items()
        ]
        parts += [grid(("Whole field", "RMS diff.", "Largest", "Errors", "Allowance", "Verdict"), rows), ""]
    parts += after
    for side, solver in entry["solvers"].items():
        parts += _solver(side, solver)
    remarks = {name: probe["note"] for name, probe in probes.items()}
    parts += _notes(remarks | {f"the {name} field": field["note"] for name, field in fields.items()}, entry["notes"])
    parts += _misses(entry)
    return Group(*parts, line(f"Verdict at a tolerance of {entry['tolerance']:g}: ") + verdict(entry["verdict"]), "")


def summary(result: Result) -> RenderableType:
    rows = [(entry["name"], _worst_share(entry), verdict(entry["verdict"])) for entry in result["cases"]]
    rows += [(failure["name"], "", line("no result", "bold red")) for failure in result["failures"]]
    missing = [entry["name"] for entry in result["cases"] if expected.misses(entry)]
    counts = ", ".join(f"{count} {word}" for word, count in Counter(row[2].plain for row in rows).items())
    return Group(
        grid(("Case", "Worst difference / allowance", "Verdict"), rows),
        "",
        *([line(f"Expected values are missed in {first_few(missing)}.", "bold red")] if missing else []),
        line(f"{len(rows)} cases: {counts}. Verdict: ") + verdict(result["verdict"]),
    )


def baseline(held: Result) -> RenderableType:
    if held["updated"]:
        kept = f" Since some input was bad, it still holds {first_few(held['kept'])}." if "kept" in held else ""
        return line(f"Baseline {held['file']}: updated.{kept}")
    faults = [line(f"  {name}: {fault}") for name, own in held["cases"].items() for fault in own]
    holds = "departed from" if faults else "holds" if held["cases"] else "not used"
    return Group(line(f"Baseline {held['file']}: ") + line(holds, "bold red" if faults else "green"), *faults)


def as_text(shown: RenderableType) -> str:
    console = Console(file=(buffer := io.StringIO()), width=120, color_system=None)
    console.print(shown)
    return "\n".join(row.rstrip() for row in buffer.getvalue().splitlines())


def catalogue(listed: Sequence[Result]) -> RenderableType:
    return Group(
        grid(("Name", "Family", "Title"), [(c["name"], c["family"], c["title"]) for c in listed], numbers=False),
        "",
        line("Run one with `ritzfem compare NAME`, or start from it with `ritzfem cases NAME --out my_case.toml`."),
    )


def _heading(result: Result) -> Iterator[Text]:
    yield line(result["title"], "bold")
    if outline := result.get("outline"):
        unit = f" {result['units']['length']}²" if "units" in result else ""
        yield line(f"Outline: {outline['cells']:,} cells, area {outline['area']:.6g}{unit}, holes {outline['holes']}")


def _named(name: str, item: Result) -> str:
    unit = item.get("unit")
    return f"{name} [{unit}]" if unit else name


def _value(value: Result, allowance: float | None) -> str:
    """Beside an allowance, digits far below it would only crowd the table."""
    if value["value"] is None:
        return "none"
    return supported(value["value"], max(value["error"] or 0.0, 1e-3 * (allowance or 0.0)))


def _size(size: float | None) -> str:
    return "" if size is None else bound(size)


def _worst_share(entry: Result) -> str:
    judged = [*entry["probes"].values(), *(field["maximum"] for field in entry["fields"].values())]
    shares = [item["discrepancy"] / item["allowance"] for item in judged if item["allowance"]]
    return f"{max(shares):.2g}" if shares else ""


def _solver(side: str, solver: Result) -> Iterator[Text]:
    details = described(solver["details"])
    said = [str(details.pop("method")), *(f"{key} {_detail(v)}" for key, v in details.items())]
    yield line(f"{SIDES[side]}: {', '.join(said)}; {solver['seconds']:.2f} s", "dim")
    if balance := solver["balance"]:
        misfits = f"force off by {bound(balance['force'])} and moment by {bound(balance['moment'])} of the loads"
        yield line(f"  Balance: {misfits}", "dim")


def _detail(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) else f"{value:,}" if isinstance(value, int) else str(value)


def _misses(entry: Result) -> Iterator[Text]:
    return (line(f"Probe {name} {how}.", "bold red") for name, how in expected.misses(entry).items())


def _notes(remarks: Mapping[str, str | None], notes: Sequence[str]) -> Iterator[Text]:
    """A remark that holds for several probes is made once."""
    for remark in dict.fromkeys(filter(None, remarks.values())):
        names = [name for name, own in remarks.items() if own == remark]
        yield line(f"Note on {first_few(names)}: {remark}.")
    yield from (line(f"Note: {note}") for note in notes)
