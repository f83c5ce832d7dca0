"""The ground on a user's own mesh, under the usual beam or round plate."""

from fem.section.footing import model

__all__ = ["model"]
