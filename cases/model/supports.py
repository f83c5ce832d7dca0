"""Props and piles."""

from typing import Annotated

from pydantic import Field

from cases.model.loads import Disc, LocalLoad, Patch, Point
from cases.values import Coordinate, Dimension, Part, Positive, Size

MOST_SUPPORTS = 400


class Support(Part):
    """A spring or a rigid prop under a structure. It does not load the ground."""

    x: Coordinate = Field(default=0.0, description="position along x")
    y: Coordinate = Field(default=0.0, description="position along y")
    stiffness: Annotated[Positive, Dimension(force=1, length=-1, per_width=True)] | None = Field(
        default=None, description="force per settlement; omit for a rigid prop"
    )
    radius: Size | None = Field(default=None, description="spreads its force over a disc; in plane strain, a stretch")

    def footprint(self, plane_strain: bool) -> LocalLoad:
        """A load that lies where it does."""
        if self.radius is None:
            return Point(force=1.0, x=self.x, y=self.y)
        if plane_strain and not self.y:
            return Patch(pressure=1.0, x=(self.x - self.radius, self.x + self.radius))
        return Disc(pressure=1.0, radius=self.radius, x=self.x, y=self.y)
