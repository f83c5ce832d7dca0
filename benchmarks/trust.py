"""Compares random cases, and measures how honest the error estimates are.

A side's true error is taken against a semi-analytic solve at a hundredth of the tolerance, less that solve's own error.
Its estimate is set against it only where the tighter solve is at least three times as sure.

    python -m benchmarks.trust 2d 500 --log trust.jsonl
"""

import argparse
import json
import statistics
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

import compare
import semi_analytic
from benchmarks.random_cases import GROUPS, random_case

SIDES = ("semi_analytic", "fem")


def trial(group: str, seed: int, sharpness: bool = True) -> dict[str, Any]:
    case = random_case(group, seed)
    parts = (case.structure, case.ground, case.analysis)
    kind = " ".join(part.kind for part in parts if part) + " lift-off" * case.tensionless
    record: dict[str, Any] = {"group": group, "seed": seed, "kind": kind, "values": []}
    try:
        with threadpool_limits(1):
            result = compare.run(case)
            tight = semi_analytic.solve(case, case.accuracy / 100, fields=False) if sharpness else None
            record["verdict"] = result.verdict
    except Exception:
        return record | {"verdict": "crash", "faults": [traceback.format_exc(limit=-2)]}
    for name, row in result.probes.items():
        if row.discrepancy is not None:
            values = {"semi_analytic": row.semi_analytic, "fem": row.fem} | (
                {"tight": tight.probes[name]} if tight else {}
            )
            record["values"].append({"name": name} | {side: (v.value, v.error) for side, v in values.items()})
    judged = [(name, row.verdict, row.note) for name, row in (*result.probes.items(), *result.fields.items())]
    record["faults"] = [f"{name}: {verdict}, {note}" for name, verdict, note in judged if verdict and note]
    return record | {"seconds": [result.semi_analytic.seconds, result.fem.seconds]}


def summary(records: list[dict[str, Any]]) -> str:
    rows = [row for record in records for row in record["values"]]
    inside = sum(
        abs(row["fem"][0] - row["semi_analytic"][0]) <= row["fem"][1] + row["semi_analytic"][1] for row in rows
    )
    lines = [
        f"{len(records)} cases: {dict(Counter(record['verdict'] for record in records))}",
        f"{len(rows)} values: {inside / len(rows):.2%} differ by less than the two estimates",
    ]
    for index, side in enumerate(SIDES):
        pairs = [(row[side], row["tight"]) for row in rows if row.get("tight", [None])[0] is not None]
        misses = [(abs(value - truth), error, doubt) for (value, error), (truth, doubt) in pairs]
        ratios = [error / miss for miss, error, doubt in misses if miss > 3 * doubt]
        seconds = [record["seconds"][index] for record in records if "seconds" in record]
        lines.append(f"{side}: median {statistics.median(seconds):.2g} s, slowest {max(seconds):.3g} s")
        if ratios:
            covered = sum(miss - doubt <= error for miss, error, doubt in misses) / len(misses)
            lines[-1] += f"; {covered:.2%} covered; median estimate {statistics.median(ratios):.1f} times the error"
            lines[-1] += f" of {len(ratios)} values"
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("group", choices=GROUPS)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--quick", action="store_true", help="leave out the tighter solve")
    parser.add_argument("--log", type=Path, default=Path("trust.jsonl"), help="kept, so that a run can be resumed")
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.count)
    kept = map(json.loads, given.log.read_text().splitlines() if given.log.exists() else [])
    records = {record["seed"]: record for record in kept if record["group"] == given.group}
    with ProcessPoolExecutor(given.jobs) as pool, given.log.open("a") as log:
        jobs = [pool.submit(trial, given.group, seed, not given.quick) for seed in seeds if seed not in records]
        for job in as_completed(jobs):
            record = records[job.result()["seed"]] = job.result()
            print(json.dumps(record), file=log, flush=True)
            if record["faults"]:
                print(record["seed"], record["kind"], record["verdict"], *record["faults"][:3], sep="; ", flush=True)
    print(summary([records[seed] for seed in seeds]))


if __name__ == "__main__":
    main()
