"""The medium of Badalakha (2009). It carries no structure, and has a plan of its own."""

from dataclasses import dataclass

from fem.core.ground import Ground


@dataclass(frozen=True)
class Potential(Ground):
    thickness: float
    half_width: float | None
    sliding_share: float
    shear_compliance: float
    volume_compliance: float

    def compliance(self, depth: float) -> float:
        return self.volume_compliance * min(depth, self.thickness)
