import pytest


@pytest.fixture
def flat(monkeypatch):
    """Spares a test the start of VTK."""
    monkeypatch.setattr("compare.view.rendering.prepare", lambda: None)
    monkeypatch.setattr("compare.view.rendering.rendered", lambda frames: None)
