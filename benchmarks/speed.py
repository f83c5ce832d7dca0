"""Time and peak memory of each side at the default tolerance, on one thread, each solve in a process of its own.

python -m benchmarks.speed catalogue   every shipped case, by family
python -m benchmarks.speed engineered  thick, supported and stepped footings, compared in one process
python -m benchmarks.speed growth      loads, probes, layers and cells at the usual number and at ten times that
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from pkgutil import walk_packages

import numpy as np
from threadpoolctl import threadpool_limits

import cases
from benchmarks.engineered import SHAPES, footings

SIDES = ("semi_analytic", "fem")


def _solve(side: str, case: cases.Case) -> tuple[float, float, bool]:
    package = import_module(side)
    for module in walk_packages(package.__path__, f"{side}."):
        import_module(module.name)
    solve = package.solve
    with threadpool_limits(1):
        start = time.process_time()
        solution = solve(case)
        seconds = time.process_time() - start
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, solution.converged


def measure(side: str, case: cases.Case) -> tuple[float, float, bool]:
    """CPU seconds without imports, peak megabytes of the whole process, and whether the accuracy was reached."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_solve, side, case).result()


def catalogue() -> None:
    families: dict[str, list[str]] = defaultdict(list)
    for name, path in cases.catalogue().items():
        families[path.parent.name].append(name)
    print("| family | cases | side | median s | slowest s | slowest case | peak MB |\n|---|---|---|---|---|---|---|")
    for family, names in families.items():
        for side in SIDES:
            seconds, memory, _ = zip(*(measure(side, cases.load(name)) for name in names))
            times = f"{statistics.median(seconds):.2g} | {max(seconds):.2g} | {names[np.argmax(seconds)]}"
            print(f"| {family} | {len(names)} | {side} | {times} | {max(memory):.0f} |", flush=True)
    starts = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "compare", "--help"], check=True, capture_output=True)
        starts.append(time.perf_counter() - start)
    print(f"\n--help: {statistics.median(starts):.2f} s")


def engineered() -> None:
    from compare import run

    print(
        "| shape | theory | cases | agree | within the aim | median s | slowest s | slowest case |\n" + "|---" * 8 + "|"
    )
    for shape, theory in product(SHAPES, ("thin", "thick")):
        seconds, agreed, aim = {}, 0, 15 if shape == "rectangle" else 2
        for name, case in footings(shape, theory):
            with threadpool_limits(1):
                start = time.process_time()
                agreed += run(case).verdict == "agree"
                seconds[name] = time.process_time() - start
        slowest, quick = max(seconds, key=seconds.__getitem__), sum(each < aim for each in seconds.values())
        times = f"{statistics.median(seconds.values()):.2g} | {seconds[slowest]:.3g} | {slowest}"
        print(f"| {shape} | {theory} | {len(seconds)} | {agreed} | {quick} | {times} |", flush=True)


def raft(rows: int, columns: int) -> cases.Case:
    """Columns 0.6 m square on a 6 m grid, each with a different load, so that no symmetry helps."""
    xs, ys = (6.0 * (np.arange(count) - (count - 1) / 2) for count in (rows, columns))
    loads = [
        cases.Patch(pressure=5e6 + 2e4 * (x + 2 * y), x=(x - 0.3, x + 0.3), y=(y - 0.3, y + 0.3))
        for x in xs.tolist()
        for y in ys.tolist()
    ]
    plate = cases.RectangularPlate(length=6.0 * rows, width=6.0 * columns, thickness=1.0, E=30e9, nu=0.2)
    return cases.Case(structure=plate, ground=cases.HalfSpace(E=50e6, nu=0.3), loads=tuple(loads))


def _grown(folder: Path) -> Iterator[tuple[str, cases.Case]]:
    import meshio

    beam = cases.load("layered_crust").replace(probes=())
    half = beam.bounds[1]
    for count in (10, 100):
        places = np.linspace(-0.9 * half, 0.97 * half, count).tolist()
        yield f"beam, {count} loads", beam.replace(loads=tuple(cases.Point(force=1e5, x=x) for x in places))
    for count in (100, 1000):
        places = np.linspace(-half, half, count).tolist()
        probes = tuple(cases.Probe(name=f"{x}", quantity="moment_x", x=x) for x in places)
        yield f"beam, {count} probes", beam.replace(probes=probes)
    for count in (5, 50):
        layers = tuple(cases.Stratum(E=2e7 * (1 + i % 3), nu=0.3, thickness=10 / count) for i in range(count))
        yield f"beam, {count} layers", beam.replace(ground=cases.Layered(layers=layers, base="bonded"))
    for rows, columns in ((3, 2), (10, 6)):
        yield f"raft, {rows} x {columns} columns", raft(rows, columns)
    for rows, columns in ((20, 10), (63, 32)):
        x, y = np.meshgrid(np.linspace(-9, 9, rows + 1), np.linspace(-6, 6, columns + 1))
        first = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
        path = folder / f"{rows}.vtu"
        quads = first + np.array([0, 1, rows + 2, rows + 1])
        meshio.write(path, meshio.Mesh(np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]), [("quad", quads)]))
        plate = cases.MeshedPlate(mesh=str(path), thickness=1.0, E=30e9, nu=0.2)
        yield f"outline, {rows * columns} cells, at 1e-2", raft(3, 2).replace(structure=plate, accuracy=1e-2)
    footing = cases.Case(
        structure=cases.RectangularPlate(length=6.0, width=4.0, thickness=0.6, E=30e9, nu=0.2),
        ground=cases.HalfSpace(E=50e6, nu=0.3),
        loads=(cases.Patch(pressure=4e6, x=(1.4, 2.0), y=(0.3, 0.9)),),
        analysis=cases.Static(contact="tensionless"),
        accuracy=1e-2,
    )
    yield "rectangle that lifts off, at 1e-2", footing


def growth() -> None:
    print("| case | semi-analytic s | MB | finite elements s | MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, case in _grown(Path(folder)):
            results = [measure(side, case) for side in SIDES]
            cells = [f"{seconds:.2g}{'' if done else ' (short)'} | {memory:.0f}" for seconds, memory, done in results]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", choices=["catalogue", "engineered", "growth"])
    {"catalogue": catalogue, "engineered": engineered, "growth": growth}[parser.parse_args().table]()
