"""Runs the command line as a user would, in a folder of its own."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from compare.cli import main

# The tests run in parallel, and their matrices are too small for BLAS threads to pay. NumPy is not loaded yet.
os.environ.setdefault("OMP_NUM_THREADS", "1")

SLAB = """\
title = "Slab"
plane_strain = true

[structure]
kind = "beam"
length = 7.0
E = 31e9
nu = 0.2
thickness = 0.45

[ground]
kind = "winkler"
modulus = 2.6e7

[[loads]]
kind = "point"
force = 310e3
x = 1.25
"""


@dataclass
class Done:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Bad input: status 2, and one line that has all the words."""
        assert (self.status, self.err.count("\n")) == (2, 1), self.err
        assert [word for word in words if word not in self.err] == [], self.err
        return True


@pytest.fixture
def ritzfem(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "compare.commands.terminal.FIRST_SECONDS", 600.0
    )  # What is written must not depend on the machine's speed.

    def run(*arguments):
        capsys.readouterr()
        return Done(main([str(argument) for argument in arguments]), *capsys.readouterr())

    return run


@pytest.fixture
def slab(tmp_path):
    """Writes a quick case, with some of its text replaced and some added, and returns its path."""

    def write(name="slab.toml", *changes, extra=""):
        text = SLAB
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        path = Path(tmp_path, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + extra, encoding="utf-8")
        return path

    return write
