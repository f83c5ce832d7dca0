"""Which cases the options of the semi-analytic side serve."""

from cases.checks.combinations import additions
from cases.model.analyses import Impact, Static
from cases.model.grounds import HalfSpace, Pasternak, QuarterSpace, Stratified
from cases.model.statement import Statement
from cases.model.structures import Beam, MeshedPlate, RoundPlate
from cases.values import require


def check_options(case: Statement) -> None:
    options, structure = case.semi_analytic, case.structure
    static, beam = isinstance(case.analysis, Static), isinstance(structure, Beam)
    free = structure is not None and not structure.is_held
    if options.method != "ritz" or options.basis != "piecewise":
        key = "method" if options.method != "ritz" else "basis"
        newer = [*additions(case), *(load.kind for load in case.loads if load.kind == "curvature")]
        newer += ["thick theory"] * (structure is not None and structure.theory == "thick")
        newer += ["Pasternak's ground"] * isinstance(case.ground, Pasternak)
        require(
            not newer,
            f"semi_analytic.{key}: serves the sources' own models, which have no {''.join(newer[:1])}; remove it",
        )
    if options.method == "zhemochkin":
        require(
            isinstance(structure, RoundPlate | MeshedPlate) and static and case.ground,
            'semi_analytic.method: "zhemochkin" serves static round and meshed plates on a ground; use "ritz"',
        )
    if options.method == "collocation":
        require(
            beam and static and case.plane_strain and isinstance(case.ground, HalfSpace),
            'semi_analytic.method: "collocation" serves static beams on the half-plane; use "ritz"',
        )
    if options.basis != "piecewise":
        fits = beam or (options.basis == "modes" and isinstance(structure, RoundPlate))
        require(
            fits and options.method == "ritz" and (free or not beam) and not isinstance(case.analysis, Impact),
            f'semi_analytic.basis: "{options.basis}" does not serve this case; it is for the Ritz method on free beams'
            ' (and "modes" on round plates); remove it',
        )
    require(not options.terms or structure, "semi_analytic.terms: the bare ground has no series; remove it")
    require(
        options.kernel == "exact" or isinstance(case.ground, QuarterSpace),
        'semi_analytic.kernel: "image" is a kernel of the quarter-space; remove it',
    )
    require(
        options.cross_shape == "series"
        or (beam and not case.plane_strain and isinstance(case.ground, Stratified | QuarterSpace)),
        "semi_analytic.cross_shape: is for a beam with a width on elastic ground; remove it",
    )
