"""What ReportLab cannot lay on a page by itself: a formula's box, and a Matplotlib figure."""

from __future__ import annotations

from typing import Any

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.path import Path
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from capax_tools.explain.output.typesetting import Box

_RULE = 0.05  # em
_POINTS_PER_INCH = 72
_NON_ZERO_WINDING = 1  # the rule by which Matplotlib fills a path


class Formula(Flowable):
    """A line of formulas. It is set smaller if it would run off the page."""

    keepWithNext = False  # noqa: N815

    def __init__(self, box: Box, size: float, indent: float) -> None:
        super().__init__()
        self._box, self._size, self._indent = box, size, indent
        self.spaceBefore = self.spaceAfter = size * (0.7 if box.depth > 1 else 0.35)

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        """Return the room that it takes."""
        self._size = min(self._size, (width - self._indent) / self._box.width)
        return width, self._size * (self._box.height + self._box.depth)

    def draw(self) -> None:
        """Draw it."""
        canvas, size = self.canv, self._size
        canvas.translate(self._indent, size * self._box.depth)
        for glyphs in self._box.glyphs:
            canvas.setFont(glyphs.font, size * glyphs.size)
            canvas.drawString(size * glyphs.x, size * glyphs.y, glyphs.text)
        canvas.setLineWidth(size * _RULE)
        for stroke in self._box.strokes:
            path = canvas.beginPath()
            for i, (x, y) in enumerate(stroke):
                (path.lineTo if i else path.moveTo)(size * x, size * y)
            canvas.drawPath(path)


class Drawing(Flowable):
    """A figure in vectors, centred, and no wider or taller than the text is wide."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        figure.set_dpi(_POINTS_PER_INCH)
        self._figure, self._scale, self.hAlign = figure, 1.0, "CENTER"

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        """Return the room that it takes."""
        wide, tall = self._figure.bbox.size
        self._scale = min(1, width / wide, width / tall)
        return self._scale * wide, self._scale * tall

    def draw(self) -> None:
        """Draw it."""
        self.canv.scale(self._scale, self._scale)
        self._figure.draw(_Renderer(self.canv, *self._figure.bbox.size))


class _Renderer(RendererBase):
    """Matplotlib turns text, markers and arrows into paths, so paths are all there is to draw."""

    def __init__(self, canvas: Canvas, width: float, height: float) -> None:
        super().__init__()
        self._canvas, self._size = canvas, (width, height)

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def draw_path(self, gc: Any, path: Path, transform: Any, rgbFace: Any = None) -> None:  # noqa: N803
        canvas = self._canvas
        stroke = gc.get_linewidth() > 0 and gc.get_rgb()[3] > 0
        canvas.saveState()
        canvas.setStrokeColorRGB(*gc.get_rgb())
        canvas.setLineWidth(gc.get_linewidth())
        canvas.setLineCap(["butt", "round", "projecting"].index(gc.get_capstyle()))
        canvas.setLineJoin(["miter", "round", "bevel"].index(gc.get_joinstyle()))
        offset, dashes = gc.get_dashes()
        if dashes is not None:
            canvas.setDash(list(dashes), offset)
        if rgbFace is not None:
            canvas.setFillColorRGB(*rgbFace)
        outline = self._outline(path, transform)
        canvas.drawPath(outline, int(stroke), int(rgbFace is not None), _NON_ZERO_WINDING)
        canvas.restoreState()

    def _outline(self, path: Path, transform: Any) -> Any:
        outline, (x, y) = self._canvas.beginPath(), (0.0, 0.0)
        for points, code in path.iter_segments(transform, simplify=False):
            if code == Path.MOVETO:
                outline.moveTo(*points)
            elif code == Path.LINETO:
                outline.lineTo(*points)
            elif code == Path.CURVE3:  # the same curve as a cubic one
                u, v, *end = points
                first = ((x + 2 * u) / 3, (y + 2 * v) / 3)
                outline.curveTo(*first, (end[0] + 2 * u) / 3, (end[1] + 2 * v) / 3, *end)
            elif code == Path.CURVE4:
                outline.curveTo(*points)
            elif code == Path.CLOSEPOLY:
                outline.close()
            x, y = points[-2:]
        return outline
