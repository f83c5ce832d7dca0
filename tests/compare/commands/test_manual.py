"""Runs the examples of the manual: a block that opens with `# NAME` is that file, and `# exit N` is a status."""

import re
import shlex
from pathlib import Path

import pytest

from cases.schema import schema

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize(
    "page",
    ["commands.md", "cases.md", "regression.md", "checking.md", "python.md", "semi-analytic.md", "finite-elements.md"],
)
def test_the_examples_run(ritzfem, page):
    text = (DOCS / page).read_text(encoding="utf-8")
    blocks = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text)
    assert {"console", "python"} & set(dict(blocks))
    for language, block in blocks:
        if name := re.match(r"# (\w+\.\w+)\n", block):
            Path(name[1]).write_text(block, encoding="utf-8")
        elif language == "console":
            for command, status in re.findall(r"(?m)^\$ ritzfem (.*?)(?: +# exit (\d))?$", block):
                done = ritzfem(*shlex.split(command))
                assert done.status == int(status or 0), command + done.err
        elif language == "python":
            exec(block, names := {})
            for test in [function for name, function in names.items() if name.startswith("test_")]:
                test()


def test_the_case_reference_names_every_key_and_choice():
    text, whole = (DOCS / "cases.md").read_text(encoding="utf-8"), schema()
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))
    keys = [pair for part in (whole, *whole["$defs"].values()) for pair in part["properties"].items()]
    words = {word for key, entry in keys for word in (key, *entry.get("enum", [entry.get("const", key)]))}
    assert {word for word in words if isinstance(word, str)} - named == set()
