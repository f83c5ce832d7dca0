"""Other processes and a Dask cluster on loopback, which these tests start themselves."""

import json
import operator
import os
import socket
import subprocess
import sys
import time
from functools import partial

import pytest

from compare.batch import workers


def evaluating(**expressions):
    """Items for the task `operator.call`, which a worker can run without importing this file."""
    return {name: partial(eval, expression) for name, expression in expressions.items()}


def values(done):
    return [[p["fem"]["value"] for p in entry["probes"].values()] for entry in done.json["cases"]]


def test_jobs_give_the_same_values_in_the_same_order(ritzfem, slab):
    names = [slab(f"{name}.toml", ("1.25", x)) for name, x in (("c", "0.5"), ("a", "1.5"), ("b", "2.5"))]
    alone, together = (ritzfem("compare", *names, "--json", "-", "--jobs", jobs) for jobs in (1, 2))
    assert [entry["name"] for entry in together.json["cases"]] == ["c", "a", "b"]
    assert values(together) == [pytest.approx(own, rel=1e-7, abs=1e-12) for own in values(alone)]


def test_a_killed_process_loses_only_its_own_item_and_blas_threads_are_shared_out(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "64")
    threads = "max(pool['num_threads'] for pool in __import__('threadpoolctl').threadpool_info())"
    items = evaluating(dies="__import__('os')._exit(9)", fails="1 / 0", threads=threads, last="6 * 7")
    found = dict(workers.each(operator.call, items, jobs=2))
    assert "killed" in found["dies"].message and "ZeroDivisionError" in found["fails"].message
    assert found["last"] == 42
    assert found["threads"] <= max(1, os.cpu_count() // 2)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "64"


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options, scheduler_kwargs={"allowed_failures": 1, "dashboard": False}) as started:
        yield started


def test_a_cluster_finishes_the_run_though_a_worker_is_killed_in_it(ritzfem, slab, cluster, tmp_path):
    import distributed

    marker = tmp_path / "killed"

    class DiesOnce(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing":
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os._exit(9)

    names = [slab(f"{x}.toml", ("1.25", f"{x}.5")) for x in range(3)]
    with distributed.Client(cluster, set_as_default=False) as client:
        client.register_plugin(DiesOnce(), name="dies")
        done = ritzfem("compare", *names, "--json", "-", "--scheduler", cluster.scheduler_address)
        client.wait_for_workers(2)
        client.unregister_worker_plugin("dies")
    assert marker.exists() and done.status == 0
    alone = values(ritzfem("compare", *names, "--json", "-"))
    assert values(done) == [pytest.approx(own, rel=1e-7, abs=1e-12) for own in alone]


def test_an_item_that_kills_every_worker_is_given_up(cluster):
    items = evaluating(dies="__import__('os')._exit(9)")
    ((_, found),) = workers.each(operator.call, items, scheduler=cluster.scheduler_address)
    assert "killed" in found.message and found.status == 3


def test_a_scheduler_that_does_not_answer_is_bad_input(ritzfem, slab, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("compare.batch.cluster.CONNECTION_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert ritzfem("compare", slab(), "--scheduler", address).refused(address, "no Dask scheduler")


def test_without_dask_the_extra_is_named(ritzfem, slab, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert ritzfem("compare", slab(), "--scheduler", "unused").refused("ritzfem[cluster]")


@pytest.fixture
def scheduler(tmp_path):
    """A scheduler with no worker, in a process of its own: that, and its address."""
    pytest.importorskip("distributed")
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host", "127.0.0.1", "--port", "0"]
    card = tmp_path / "scheduler.json"
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", card]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (card.exists() and card.read_text().rstrip().endswith("}")):
            time.sleep(0.05)
        yield process, json.loads(card.read_text())["address"]
        process.kill()


def test_a_cluster_with_no_worker_is_waited_for_and_then_given_up(ritzfem, slab, scheduler):
    done = ritzfem("compare", slab(), "--scheduler", scheduler[1], "--wait", "1.5", "--json", "-")
    assert (done.status, "no worker" in done.err, "--wait" in done.json["failures"][0]["message"]) == (3, True, True)


def test_a_lost_scheduler_is_named_for_each_item(scheduler):
    process, address = scheduler

    def tell(line):
        if "no worker" in line:
            process.kill()

    found = dict(workers.each(operator.call, evaluating(a="1", b="2"), scheduler=address, patience=600, progress=tell))
    assert [("scheduler" in each.message and "was lost" in each.message, each.status) for each in found.values()] == [
        (True, 3)
    ] * 2
