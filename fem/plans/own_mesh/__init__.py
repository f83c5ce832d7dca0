"""The ground on a user's own mesh, under the usual beam or round plate."""
