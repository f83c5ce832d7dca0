"""The published record: every worked example of the five sources, as printed and as recomputed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain

from cases import CaseError
from cases.files.messages import suggestion
from cases.results.refinement import Progress
from compare.record import amirbekyan, badalakha, bosakov_beams, bosakov_plates, filippov
from compare.record.entries import Example
from compare.record.recomputing import Recomputed as Recomputed
from compare.record.recomputing import recompute

_PUBLICATIONS: dict[str, tuple[str, Callable[[], Iterable[Example]]]] = {
    "bosakov_2006": ("Bosakov 2006", lambda: chain(bosakov_beams.examples(), bosakov_plates.examples())),
    "bosakov_2002": ("Bosakov, Genfoud and Shutov 2002", bosakov_plates.zhemochkin_examples),
    "amirbekyan_2013": ("Amirbekyan et al. 2013", amirbekyan.examples),
    "filippov_1938": ("Filippov 1938", filippov.examples),
    "badalakha_2009": ("Badalakha 2009", badalakha.examples),
}


@cache
def examples() -> dict[str, Example]:
    """By names such as `bosakov_2006_table_1_3`."""
    return {
        f"{key}_{example.name}": replace(example, name=f"{key}_{example.name}", title=f"{cited}. {example.title}")
        for key, (cited, listed) in _PUBLICATIONS.items()
        for example in listed()
    }


def chosen(beginnings: Sequence[str]) -> list[str]:
    """The names that begin in any of these ways; all of them if none is given."""
    for beginning in beginnings:
        if not any(name.startswith(beginning) for name in examples()):
            hint = suggestion(beginning, [*_PUBLICATIONS, *examples()])
            hint = hint if hint.endswith("?") else f"choose from {', '.join(_PUBLICATIONS)}"
            raise CaseError(f"{beginning}: no such publication or example; {hint}")
    return [name for name in examples() if name.startswith(tuple(beginnings) or "")]


def run(name: str, progress: Progress | None = None, *, tolerance: float) -> Recomputed:
    return recompute(examples()[name], tolerance, progress)
