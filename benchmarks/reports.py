"""What a report adds to a comparison, for each shipped case: CPU seconds on one thread, and the size of its page.

python -m benchmarks.reports [CASE...]

The process that renders the 3D views runs beside the rest, and is timed apart. The first case pays for its start.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

import cases
import compare
from compare import report


def measure(name: str) -> tuple[float, float, float, float]:
    """CPU seconds of the report and of its 3D views, seconds on the clock, and megabytes of `report.html`."""

    def clocks() -> tuple[float, float, float]:
        views = sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children())
        return time.process_time(), views, time.perf_counter()

    comparison = compare.run(cases.load(name))
    comparison.to_json()  # The judging is lazy, and no part of the report's cost.
    with tempfile.TemporaryDirectory() as folder:
        start = clocks()
        page = report.write([report.chapter(comparison, Path(folder), name)], [], Path(folder), name)
        own, views, wall = (now - then for now, then in zip(clocks(), start))
        return own, views, wall, page.stat().st_size / 1e6


def _row(label: str, values: tuple[float, ...]) -> None:
    print(f"| {label} | {' | '.join(f'{value:.1f}' for value in values[:3])} | {values[3]:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=list(cases.catalogue()))
    print("| case | CPU s | 3D views, CPU s | wall s | MB |\n|---|---|---|---|---|")
    rows = []
    with threadpool_limits(1):
        for name in parser.parse_args().cases:
            rows.append(measure(name))
            _row(name, rows[-1])
    for label, summary in (("median", statistics.median), ("largest", max)):
        _row(label, tuple(summary(column) for column in zip(*rows)))
