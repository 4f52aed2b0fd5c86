"""Draws the land, a plan's flows and a single tour, and finds what is at a point."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from ftl_desktop.gui.content.atlas import Atlas, Points
from ftl_desktop.gui.content.run import Network, Whole
from ftl_desktop.gui.drawing.strokes import disc, text_width, write
from ftl_desktop.gui.theme import Colours, faded

# Each layer's name, and its colour's. The bends keep a lane's layers and its two directions apart.
LAYERS = {"On spot": "slate", "Empty runs": "orange", "On the fleet": "teal"}
BALANCES = {"Loads out": "navy", "Loads in": "red"}
_BENDS = {"On spot": 0.16, "Empty runs": 0.24, "On the fleet": 0.08}
MOST_LINES = 500
MOST_SITES = 600
MOST_NAMES = 45


@dataclass(frozen=True)
class Camera:
    """Looks at `x`, `y` of an atlas, with `scale` pixels to its unit, through a window of `size`."""

    x: float
    y: float
    scale: float
    size: QSizeF

    @staticmethod
    def around(points: Points, size: QSizeF) -> "Camera":
        points = points[np.isfinite(points[:, 0])]
        if not len(points):
            return Camera(0, 0, 1, size)
        low, high = points.min(axis=0), points.max(axis=0)
        width, height = np.maximum(
            high - low, max((high - low).max() * 0.2, 1) if (high > low).any() else 300
        )
        scale = min(max(size.width() - 130, 10) / width, max(size.height() - 90, 10) / height)
        x, y = (low + high) / 2
        return Camera(x, y, scale, size)

    def pixels(self, points: Points) -> Points:
        middle = np.array([self.size.width(), self.size.height()]) / 2
        return np.asarray((points - (self.x, self.y)) * self.scale + middle)

    def transform(self) -> QTransform:
        left, top = self.pixels(np.zeros((1, 2)))[0]
        return QTransform(self.scale, 0, 0, self.scale, left, top)


def _bend(starts: Points, ends: Points, by: float) -> Points:
    """The control points of curves that swing out to the right."""
    return (starts + ends) / 2 + (ends - starts)[:, ::-1] * (-by, by)


def _along(starts: Points, ends: Points, by: float, share: float) -> Points:
    return (1 - share) ** 2 * starts + 2 * share * (1 - share) * _bend(starts, ends, by) + share**2 * ends


class MapPainter:
    def __init__(self, atlas: Atlas) -> None:
        self.atlas = atlas
        self._rings = [ring for country in atlas.land for ring in country]
        self._boxes = np.array([(*ring.min(0), *ring.max(0)) for ring in self._rings]).reshape(-1, 4)
        self._polygons: dict[tuple[int, int], QPolygonF] = {}

    def land(self, painter: QPainter, camera: Camera, c: Colours) -> None:
        whole = QRectF(QPointF(), camera.size)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(whole, QColor(c.sea if self._rings else c.land))
        low, high = camera.pixels(self._boxes[:, :2]), camera.pixels(self._boxes[:, 2:])
        seen = (high > 0).all(1) & (low < (whole.width(), whole.height())).all(1) & ((high - low).max(1) > 2)
        painter.save()
        painter.setTransform(camera.transform(), True)
        pen = QPen(QColor(c.border), 0)
        painter.setPen(pen)
        painter.setBrush(QColor(c.land))
        grain = max(0, math.floor(math.log2(2 / camera.scale)))
        for number in np.flatnonzero(seen).tolist():
            painter.drawPolygon(self._polygon(number, grain))
        painter.restore()

    def _polygon(self, number: int, grain: int) -> QPolygonF:
        """Without the points that lie within 2 ** grain of the one before, which nobody could see."""
        if (number, grain) not in self._polygons:
            ring = self._rings[number]
            cells = ring // 2**grain
            kept = ring[np.r_[True, (cells[1:] != cells[:-1]).any(1)]]
            self._polygons[number, grain] = QPolygonF([QPointF(x, y) for x, y in kept.tolist()])
        return self._polygons[number, grain]

    def _visible(self, camera: Camera, network: Network, layer: str) -> Whole:
        """A layer's lines in view, as from, to and volume, the busiest first."""
        lines = {
            "On the fleet": network.lanes[:, [0, 1, 2]],
            "On spot": network.lanes[:, [0, 1, 3]],
            "Empty runs": network.empty,
        }[layer]
        ends = camera.pixels(self.atlas.points)[lines[:, :2]]
        size = (camera.size.width(), camera.size.height())
        seen = (ends.max(1) > 0).all(1) & (ends.min(1) < size).all(1)
        lines = lines[seen & (lines[:, 2] > 0) & (lines[:, 0] != lines[:, 1])]
        return np.asarray(lines[np.argsort(-lines[:, 2], kind="stable")])

    def flows(
        self,
        painter: QPainter,
        camera: Camera,
        c: Colours,
        network: Network,
        layers: Collection[str],
        spot: tuple[int, ...] = (),
    ) -> bool:
        """Only the lines at `spot`, if there is one. Returns whether there were too many to draw them all."""
        most, cut = max(network.lanes[:, 2:].max(initial=1), network.empty[:, 2].max(initial=1)), False
        for layer in (each for each in LAYERS if each in layers):
            lines = self._visible(camera, network, layer)
            if len(spot) == 1:
                lines = lines[(lines[:, :2] == spot[0]).any(1)]
            elif spot:
                lines = lines[(lines[:, :2] == spot).all(1)]
            cut |= len(lines) > MOST_LINES
            lines = lines[:MOST_LINES][::-1]
            shares = lines[:, 2] / most
            crowded = len(lines) > 120
            for path, share in zip(self._curves(camera, lines, _BENDS[layer]), shares.tolist(), strict=True):
                # Qt draws hairlines many times faster, so in a crowd the small lanes are only fainter.
                width = 0.0 if crowded and share < 0.12 else 1.2 + 6.5 * share
                opacity = min(0.85, 0.2 + 2.5 * share if not width else 0.3 + 0.9 * share) if crowded else 0.8
                painter.strokePath(path, _pen(faded(getattr(c, LAYERS[layer]), opacity), width))
            if spot:
                self._arrows(painter, camera, lines, _BENDS[layer], getattr(c, LAYERS[layer]), 5 + 5 * shares)
        return cut

    def _curves(self, camera: Camera, lines: Whole, bend: float) -> Iterator[QPainterPath]:
        starts, ends = (camera.pixels(self.atlas.points[lines[:, side]]) for side in (0, 1))
        for x, y, *rest in np.hstack([starts, _bend(starts, ends, bend), ends]).tolist():
            path = QPainterPath(QPointF(x, y))
            path.quadTo(*rest)
            yield path

    def _arrows(
        self,
        painter: QPainter,
        camera: Camera,
        lines: Whole,
        bend: float,
        colour: str,
        sizes: Iterable[float],
    ) -> None:
        starts, ends = (camera.pixels(self.atlas.points[lines[:, side]]) for side in (0, 1))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        middles, ways = _along(starts, ends, bend, 0.5).tolist(), (ends - starts).tolist()
        for (x, y), (dx, dy), size in zip(middles, ways, sizes, strict=True):
            if (length := math.hypot(dx, dy)) > 30:
                dx, dy = dx / length * size, dy / length * size
                corners = ((dx, dy), (-0.7 * (dx + dy), 0.7 * (dx - dy)), (0.7 * (dy - dx), -0.7 * (dx + dy)))
                painter.drawPolygon([QPointF(x + right, y + down) for right, down in corners])

    def tour(self, painter: QPainter, camera: Camera, c: Colours, stops: Whole, leg: int | None) -> None:
        """Leg n runs from stop n to the next, so the even ones are loaded. `leg` stands out."""
        legs = np.column_stack([stops[:-1], stops[1:]])
        drawable = np.isfinite(self.atlas.points[legs].sum(axis=(1, 2)))
        chosen = np.arange(len(legs)) == leg
        for odd, colour in ((1, c.orange), (0, c.teal)):
            own = np.unique(legs[odd::2][drawable[odd::2]], axis=0)
            for path in self._curves(camera, own, 0.1 + 0.1 * odd):
                painter.strokePath(path, _pen(QColor(colour), 2.2))
            self._arrows(painter, camera, own, 0.1 + 0.1 * odd, colour, [6] * len(own))
        if leg is not None:
            bend, own = 0.1 + 0.1 * (leg % 2), legs[chosen & drawable]
            for path in self._curves(camera, own, bend):
                painter.strokePath(path, _pen(QColor(c.ink), 3.5))
            self._arrows(painter, camera, own, bend, c.ink, [8] * len(own))

    def sites(self, painter: QPainter, camera: Camera, c: Colours, sites: Whole, most: int = 0) -> None:
        """`sites` as in a Network. Given the `most` loads at any site, each is a pie of loads out and in."""
        balance = most > 0
        pixels = camera.pixels(self.atlas.points[sites[:, 0]])
        seen = (pixels > 0).all(1) & (pixels < (camera.size.width(), camera.size.height())).all(1)
        sites, pixels = sites[seen][:MOST_SITES], pixels[seen][:MOST_SITES]
        radii = 2.5 + 9 * np.sqrt(sites[:, 1:].sum(1) / most) if balance else np.full(len(sites), 3.5)
        spots = [*zip(sites.tolist(), pixels.tolist(), radii.tolist(), strict=True)]
        for (_, loads_out, loads_in), (x, y), radius in spots:
            fill = (c.red if loads_in else c.navy) if balance else c.ink
            disc(painter, QPointF(x, y), radius, fill, c.land)
            if balance and loads_out and loads_in:
                painter.setBrush(QColor(c.navy))
                turn = round(360 * 16 * loads_out / (loads_out + loads_in))
                painter.drawPie(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), 90 * 16, turn)
        taken = [QRectF(x - r, y - r, 2 * r, 2 * r) for _, (x, y), r in spots[:MOST_NAMES]]
        # On the screen, the zoom buttons are in this corner.
        taken.append(QRectF(camera.size.width() - 44, 0, 44, 110))
        for (site, _, _), (x, y), radius in spots[:MOST_NAMES]:
            self._name(painter, camera, c, self.atlas.names[site], QPointF(x, y), radius, taken)

    def _name(
        self,
        painter: QPainter,
        camera: Camera,
        c: Colours,
        name: str,
        at: QPointF,
        gap: float,
        taken: list[QRectF],
    ) -> None:
        width, whole = min(text_width(name), 130) + 8, QRectF(QPointF(), camera.size)
        for dx, dy in ((gap + 2, -8), (-gap - 2 - width, -8), (-width / 2, -gap - 18), (-width / 2, gap + 2)):
            room = QRectF(at.x() + dx, at.y() + dy, width, 16)
            if whole.contains(room) and not any(map(room.intersects, taken)):
                taken.append(room)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(faded(c.land, 0.82))
                painter.drawRoundedRect(room, 3, 3)
                write(painter, room.adjusted(4, 0, -4, 0), name, c.ink)
                return

    def site_at(self, camera: Camera, sites: Whole, point: QPointF) -> tuple[int, ...]:
        gaps = np.hypot(*(camera.pixels(self.atlas.points[sites]) - (point.x(), point.y())).T)
        return (int(sites[np.nanargmin(gaps)]),) if (gaps < 10).any() else ()

    def lane_at(
        self, camera: Camera, network: Network, layers: Iterable[str], point: QPointF
    ) -> tuple[int, ...]:
        nearest: tuple[float, tuple[int, ...]] = (5.0, ())
        for layer in layers:
            if len(lines := self._visible(camera, network, layer)[:MOST_LINES]):
                starts, ends = (camera.pixels(self.atlas.points[lines[:, side]]) for side in (0, 1))
                shares = np.linspace(0, 1, 25)
                path = np.stack([_along(starts, ends, _BENDS[layer], share) for share in shares])
                steps, offsets = np.diff(path, axis=0), (point.x(), point.y()) - path[:-1]
                reach = ((offsets * steps).sum(2) / ((steps**2).sum(2) + 1e-9)).clip(0, 1)
                gaps = np.linalg.norm(offsets - reach[..., None] * steps, axis=2).min(0)
                nearest = min(nearest, (gaps.min(), tuple(lines[gaps.argmin(), :2].tolist())))
        return nearest[1]


def _pen(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, c=Qt.PenCapStyle.RoundCap)
