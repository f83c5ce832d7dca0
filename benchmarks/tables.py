"""Time and peak memory of reading a table of results, and of the whole check, as the table grows.

python -m benchmarks.tables
"""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import cases
from compare.outside import checking, formats
from compare.outside.results import Reading

RAFT = cases.Case(
    structure=cases.RectangularPlate(length=6.0, width=4.0, rigid=True),
    ground=cases.Winkler(modulus=2e7),
    loads=(cases.Point(force=2.4e6, x=0.4),),
)
LAYOUTS = {"commas": ",", "spaces": " ", "semicolons, decimal commas": ";"}


def _write(path: Path, rows: int, delimiter: str) -> None:
    x, y = np.random.default_rng(0).uniform([-3, -2], [3, 2], (rows, 2)).T
    table = np.column_stack([np.arange(rows) + 1, x, y, 0 * x, 0 * x, 0 * x, -0.005 * (1 + 0.4 * x / 3)])
    heading = delimiter.join(["node", "x", "y", "z", "ux", "uy", "uz"])
    np.savetxt(path, table, ["%d", *["%.6e"] * 6], delimiter, header=heading, comments="")
    if delimiter == ";":
        path.write_text(path.read_text().replace(".", ","))


def _measure(path: Path, whole: bool) -> tuple[float, float]:
    start = time.process_time()
    if whole:
        assert checking.check(RAFT, path).verdict == "agree"
    else:
        formats.read(path, Reading())
    return time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    print("| separated by | rows | file MB | reading s | MB | whole check s | MB |\n|---|---|---|---|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for name, delimiter in LAYOUTS.items():
            for rows in (100_000, 1_000_000):
                pool.submit(_write, path := Path(folder, "results.txt"), rows, delimiter).result()
                cells = [
                    "{:.2g} | {:.0f}".format(*pool.submit(_measure, path, whole).result()) for whole in (False, True)
                ]
                print(f"| {name} | {rows:,} | {path.stat().st_size / 1e6:.0f} | {' | '.join(cells)} |", flush=True)
