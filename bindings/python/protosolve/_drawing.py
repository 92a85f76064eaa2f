"""Pictures of solutions and failures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import _native


class Drawable:
    """What draws itself, also in a notebook."""

    _native: _native.Solution | _native.Failure

    def to_svg(
        self,
        *,
        view: tuple[float, float] | None = None,
        size: tuple[int, int] | None = None,
        frame: tuple[Sequence[float], float] | None = None,
        step: int | None = None,
        prototype: bool = True,
        labels: bool = True,
        dimensions: bool = True,
        caption: bool = True,
    ) -> str:
        """An SVG picture: a solution over its prototype, or the prototype with the fault marked.

        Args:
            view: The azimuth and elevation that a 3D model is seen from, in degrees, with z up.
            size: The width and height in pixels, each kept within 200 to 8000.
            frame: The middle of the picture and its pixels to the unit, if not fitted to the model.
            step: The index in `Plan.steps` at which to show the construction.
            prototype: Whether the prototype lies faintly under a solution.
            labels: Whether entities have their names beside them.
            dimensions: Whether dimensions are shown.
            caption: Whether the title and the status head the picture.
        """
        options = {
            "view": view,
            "size": size,
            "frame": frame,
            "step": step,
            "prototype": prototype,
            "labels": labels,
            "dimensions": dimensions,
            "caption": caption,
        }
        return self._native.draw(
            {key: value for key, value in options.items() if value is not None}
        )

    def _repr_svg_(self) -> str:
        return self.to_svg()
