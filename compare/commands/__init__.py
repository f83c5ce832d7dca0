"""One module for each subcommand, holding a function of the same name that returns the exit status.

Each imports the numerical libraries inside that function, so that its help comes at once.
"""

import shlex
from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from pathlib import Path
from typing import Annotated, ParamSpec

from cyclopts import Parameter, validators

P = ParamSpec("P")
invocation: ContextVar[tuple[str, ...]] = ContextVar("invocation", default=("ritzfem",))

CaseName = Annotated[str, Parameter(help="A case file, or the name of a shipped case.")]
Tolerance = Annotated[
    float | None, Parameter(help="The relative accuracy asked for; by default the case's accuracy, else 1e-3.")
]
JsonFile = Annotated[
    Path | None,
    Parameter(allow_leading_hyphen=True, help="Write the result as JSON; with `-`, that alone to standard output."),
]
JunitFile = Annotated[Path | None, Parameter(help="Write the result as JUnit XML, for a CI server.")]
Jobs = Annotated[int, Parameter(validator=validators.Number(gte=1), help="How many cases to solve at once.")]
Scheduler = Annotated[str | None, Parameter(help="The address of a Dask scheduler whose workers solve the cases.")]
Wait = Annotated[
    float, Parameter(validator=validators.Number(gte=0), help="Seconds to wait while the scheduler has no worker.")
]
RequireExpected = Annotated[bool, Parameter(help="Exit with status 1 where a probe misses its `expected` value.")]


def recorded(command: Callable[P, int]) -> Callable[P, int]:
    """Keeps the record of what a command reads, against which it claims its outputs."""

    @wraps(command)
    def run(*arguments: P.args, **options: P.kwargs) -> int:
        from cases.formats.inputs import recording

        with recording():
            return command(*arguments, **options)

    return run


def command_line() -> str:
    """The command as it was typed, for reports."""
    return shlex.join(invocation.get())
