"""The interactive viewer: panels, and the keys that change what they show."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from compare.view import panels
from compare.view.frames import Source, State

CUTS = 20
"""The cut crosses what is shown in this many steps."""
FRAME_MILLISECONDS = 80


class Viewer:
    """Keeps a plotter in step with a state."""

    def __init__(self, source: Source, state: State, **options: Any) -> None:
        self.source, self.state, self.playing = source, state, False
        self._instants = itertools.cycle(source.times)
        self.frame = source.frame(state)
        self.plotter = panels.new_plotter(**options)
        panels.draw(self.plotter, self.frame)
        panels.aim(self.plotter, self.frame)
        if self.plotter.iren is not None and not self.plotter.off_screen:
            self._bind()

    def change(self, **changes: Any) -> None:
        was_cut, self.state = self.frame.cut is not None, replace(self.state, **changes)
        self.frame = self.source.frame(self.state)
        panels.draw(self.plotter, self.frame)
        if was_cut != (self.frame.cut is not None):
            panels.aim(self.plotter, self.frame)
        self.plotter.render()
        self.plotter.render_window.SetWindowName(self._title())

    def _title(self) -> str:
        state, cut = self.state, self.frame.cut
        said = [state.field, "deformed" * state.deformed, "mesh" * state.mesh, self.frame.remark]
        return (
            f"{self.source.title}: {', '.join(filter(None, [*said, '' if cut is None else f'cut at y = {cut:.4g}']))}"
        )

    def _bind(self) -> None:
        """The window listens from the start, so that keys pressed during the first drawing are not lost."""
        self.plotter.iren.initialize()
        keys = {
            "Right": lambda: self._switch(1),
            "Left": lambda: self._switch(-1),
            "d": lambda: self.change(deformed=not self.state.deformed),
            "m": lambda: self.change(mesh=not self.state.mesh),
        }
        hints = ["Left, Right: field    d: deformed    m: mesh", "drag: turn    wheel: zoom    q: quit", ""]
        if (middle := self.source.middle()) is not None:
            keys["c"] = lambda: self._toggle_cut(middle)
            keys |= {"Up": lambda: self._move_cut(middle, 1), "Down": lambda: self._move_cut(middle, -1)}
            hints[2] = "c: cut the ground    Up, Down: move the cut"
        if self.source.times:
            keys["space"] = self._toggle_play
            self.plotter.iren.add_observer("TimerEvent", self._advance)
            self.plotter.iren.create_timer(FRAME_MILLISECONDS)
            hints[2] = "space: play or pause the impact"
        for key, action in keys.items():
            self.plotter.clear_events_for_key(key)
            self.plotter.add_key_event(key, action)
        for panel, hint in enumerate(hints):
            self.plotter.subplot(0, panel)
            panels.write(self.plotter, "hint", hint, (0.5, 0.025), 13)
        self.plotter.title = self._title()

    def _switch(self, step: int) -> None:
        names = list(self.source.fields)
        self.change(field=names[(names.index(self.state.field) + step) % len(names)])

    def _toggle_cut(self, middle: float) -> None:
        """Opening the ground shows its stress, unless the field lives there too. Closing it leaves the stresses."""
        parts = self.frame.field.parts
        if self.frame.cut is None:
            self.change(cut=middle, field=self.state.field if "cut" in parts else "stress_z")
        else:
            self.change(cut=None, field=next(iter(self.source.fields)) if list(parts) == ["cut"] else self.state.field)

    def _move_cut(self, middle: float, direction: int) -> None:
        front, back = self.frame.box[1]
        step = (back - front) / CUTS
        now = middle if self.frame.cut is None else self.frame.cut
        self.change(cut=float(np.clip(now + direction * step, front, back - step)))

    def _toggle_play(self) -> None:
        self.playing = not self.playing

    def _advance(self, *_: object) -> None:
        if self.playing:
            self.change(field="settlement", deformed=True, time=next(self._instants))
