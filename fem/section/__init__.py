"""The ground on a user's own mesh, under the usual beam or round plate."""

from fem.section.footing import model as model
