"""The constants of Badalakha's medium, which bears loads of its own and no structure."""

from dataclasses import dataclass

from semi_analytic.core.ground import Ground


@dataclass(frozen=True)
class Potential(Ground):
    """`half` is half its width, and infinite for a layer."""

    depth: float
    half: float
    sliding: float
    by_shear: float
    by_volume: float
