"""Drawings of circuits, by Qiskit, and plots of their growth, by matplotlib."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Mapping, Sequence
from decimal import Context
from fractions import Fraction
from functools import cache
from typing import Any

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.angles import Angle
from pbp_dialect.errors import Note, PBPError
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import CircuitOp
from pbp_passes.options import OptionError
from pbp_tools.extras import require
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.to_qiskit import QiskitBuilder

IMAGE_FORMATS = ("svg", "png", "pdf")
_COLUMNS = 40
_PANELS_PER_ROW = 3
_DPI = 150
_MAX_PIXELS = 40e6
_MARKERS = "osD^v<>"
_DIGITS = Context(prec=5)
_LONGEST_FRACTION = 12


def image_format(path: str | os.PathLike[str], formats: Sequence[str] = IMAGE_FORMATS) -> str:
    extension = os.path.splitext(path)[1][1:].lower()
    if extension not in formats:
        endings = ", ".join(f".{ending}" for ending in formats)
        raise OptionError(f"{os.fspath(path)} must end in one of {endings}")
    return extension


def _decimal(number: Fraction) -> str:
    """Also of a number that is too small for a float."""
    rounded = _DIGITS.divide(number.numerator, number.denominator).normalize()
    return f"{rounded:f}" if -4 <= rounded.adjusted() < 6 else f"{rounded:e}"


def _angle_label(angle: Angle) -> str:
    if abs(angle.radians) > 100:  # Its first digits would say little about the turn.
        angle = Angle(radians=Fraction(float(angle)))
    pis = str(Angle(angle.pis)).replace("**", "^").replace("*pi", "π").replace("pi", "π")
    if len(pis) > _LONGEST_FRACTION:
        pis = f"{_decimal(angle.pis)}π"
    terms = [text for text, part in zip((pis, _decimal(angle.radians)), angle, strict=True) if part]
    return "+".join(terms).replace("+-", "-") or "0"


class _DrawingBuilder(QiskitBuilder):
    """Qiskit rounds a number to a fraction of π, or to 0, but shows a symbol by its name."""

    is_for_running = False

    def __init__(self, circuit: CircuitOp) -> None:
        super().__init__(circuit, flat=True)
        self._symbol = cache(self.api.Parameter)

    def parameter(self, angle: Angle, op: Operation) -> Any:
        return self._symbol(_angle_label(angle))


def _drawable(circuit: CircuitOp) -> Any:
    netlist = Netlist(circuit)
    gates, qubits = netlist.length(), netlist.inputs + netlist.ancillas
    if gates > limits.DRAWN_GATES or qubits > limits.DRAWN_QUBITS:
        bounds = f"{limits.DRAWN_GATES:,} gates and {limits.DRAWN_QUBITS} qubits"
        message = f"drawing is limited to {bounds}; this circuit has {gates:,} and {qubits:,}"
        raise PBPError(message, circuit, [Note("choose a smaller n")])
    return _DrawingBuilder(circuit).build()


def draw_text(circuit: CircuitOp, width: int) -> str:
    return str(_drawable(circuit).draw("text", fold=width))


def draw_image(circuit: CircuitOp, image: str) -> bytes:
    drawable = _drawable(circuit)
    require("pylatexenc")
    pyplot = require("matplotlib.pyplot")
    figure = drawable.draw("mpl", fold=_COLUMNS)
    try:
        # The drawer marks ancillas only by their register's name; colour sets them apart.
        ancillas = Identifiers(circuit.registers).ancillas
        for label in figure.axes[0].texts:
            if re.fullmatch(rf"{ancillas}(_\d+)?", re.sub(r"[\\${} ]", "", label.get_text())):
                label.set_color("tab:red")
        return _rendered(figure, image)
    finally:
        pyplot.close(figure)


def plot_growth(
    panels: Mapping[str, Mapping[str, Sequence[tuple[int, int]]]],
    image: str,
    labels: tuple[str, str] = ("input qubits", "gates"),
) -> bytes:
    """One log-log panel for each title, with one line of points for each name in it."""
    columns = min(_PANELS_PER_ROW, len(panels))
    rows = -(-len(panels) // columns)
    size = (4.0 * columns + 1.5, 3.0 * rows + 0.8)
    figure = require("matplotlib.figure").Figure(figsize=size, layout="constrained")
    ticker = require("matplotlib.ticker")
    for index, (title, lines) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        for style, (label, points) in enumerate(lines.items()):
            xs, ys = [x for x, _ in points], [y for _, y in points]
            marker = _MARKERS[style % len(_MARKERS)]
            axes.plot(xs, ys, "--" if style else "-", marker=marker, fillstyle="none", label=label)
        if all(x for points in lines.values() for x, _ in points):
            axes.set_xscale("log", base=2)
        else:
            axes.set_xscale("symlog", base=2, linthresh=1)
        low, high = axes.get_xlim()
        if high < 8 * low:  # Too few powers of two to read the axis by.
            axes.xaxis.set_major_locator(ticker.MaxNLocator(7, integer=True, min_n_ticks=1))
        has_zero = any(not y for points in lines.values() for _, y in points)
        axes.set_yscale("symlog" if has_zero else "log")
        axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axes.set(xlabel=labels[0], ylabel=labels[1])
        axes.set_title(_printable(title), parse_math=False)
        axes.grid(alpha=0.3)
        axes.legend()
    return _rendered(figure, image)


def plot_bars(panels: Mapping[str, Mapping[str, tuple[int, str]]], image: str, unit: str) -> bytes:
    """One panel for each title, with a labelled bar for each name in it, from the top down."""
    heights = [0.4 * len(bars) + 1.2 for bars in panels.values()]
    figure = require("matplotlib.figure").Figure(figsize=(8, sum(heights)), layout="constrained")
    column = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (title, bars) in zip(column, panels.items(), strict=True):
        drawn = axes.barh(range(len(bars)), [float(length) for length, _ in bars.values()])
        axes.bar_label(drawn, [label for _, label in bars.values()], padding=4)
        axes.set_yticks(range(len(bars)), list(map(_printable, bars)), parse_math=False)
        axes.invert_yaxis()
        axes.margins(x=0.35)
        axes.set_xlabel(unit)
        axes.set_title(_printable(title), parse_math=False)
        axes.spines[["top", "right"]].set_visible(False)
    return _rendered(figure, image)


def _printable(text: str) -> str:
    return "".join(c for c in text if c.isprintable())


def _rendered(figure: Any, image: str) -> bytes:
    width, height = figure.get_size_inches()
    dpi = min(_DPI, (_MAX_PIXELS / (width * height)) ** 0.5, 60_000 / max(width, height))
    buffer = io.BytesIO()
    # Without dates and random ids, the same picture is the same file.
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(image)
    with require("matplotlib").rc_context({"svg.hashsalt": "pbp"}):
        figure.savefig(buffer, format=image, dpi=dpi, bbox_inches="tight", metadata=metadata)
    return buffer.getvalue()
