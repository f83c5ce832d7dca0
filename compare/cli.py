"""The `ritzfem` command. Each subcommand is a function in `compare.commands`, loaded when it is called."""

import sys
import traceback
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from compare.commands import invocation, streams
from compare.verdicts.verdict import BAD_INPUT

FAULT, INTERRUPTED = 70, 130

_COMMANDS = {
    "compare": "Solve cases by both methods, and judge the results against each other.",
    "solve": "Solve one case by one method.",
    "check": "Judge another program's results against the semi-analytic solution.",
    "sweep": "Solve a case over ranges of its keys, for a table and a design chart.",
    "springs": "Export the subgrade modulus, as a map and as nodal springs.",
    "cases": "List the shipped cases, or write one out to start from.",
    "schema": "Write the JSON Schema of case files, for editors.",
    "view": "Show both solutions and their difference in a window.",
    "sources": "Recompute the worked examples of the publications.",
}
_HELP = """Beams and plates on elastic ground, solved twice and compared.

Exit status: 0 done and in agreement, 1 a disagreement, 2 bad input, 3 inconclusive.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default that of `sys.argv`, and return its exit status."""
    tokens = list(sys.argv[1:] if arguments is None else arguments)
    invocation.set(("ritzfem", *tokens))
    with streams.lenient() as unwritten:
        status = _run(tokens)
        if failure := unwritten():
            print(
                f"ritzfem: standard output cannot be written ({failure.strerror}); send it elsewhere", file=sys.stderr
            )
            return BAD_INPUT
        return status


def _run(tokens: list[str]) -> int:
    try:
        return int(_app()(tokens, exit_on_error=False, print_error=False) or 0)
    except CycloptsError as failure:
        command = f" {tokens[0]}" if tokens and tokens[0] in _COMMANDS else ""
        print(f"ritzfem: {failure} See `ritzfem{command} --help`.", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("ritzfem: interrupted", file=sys.stderr)
        return INTERRUPTED
    except Exception as failure:
        return _explain(failure)


def _app() -> App:
    app = App(
        name="ritzfem",
        help=_HELP,
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for order, (name, summary) in enumerate(_COMMANDS.items()):
        app.command(f"{__package__}.commands.{name}:{name}", name=name, help=summary, sort_key=order)
    return app


def _version() -> str:
    from importlib.metadata import version

    return version("ritzfem")


def _explain(failure: Exception) -> int:
    """A fault of our own must not end with Python's status 1, which here means a disagreement."""
    from cases import CaseError
    from cases.formats.inputs import no_room
    from compare.commands.terminal import complain

    if isinstance(failure, CaseError) or no_room(failure):
        complain(no_room(failure) or str(failure))
        return BAD_INPUT
    traceback.print_exception(failure)
    complain("this is a fault in ritzfem, not in your input; please report it with the case")
    return FAULT
