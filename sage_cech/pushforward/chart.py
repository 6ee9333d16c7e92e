"""One model of a grid, behind its text, its LaTeX and its picture."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sage.all import SageObject, latex

from sage_cech.modules.module import FinitelyPresentedModule
from sage_cech.modules.size import known_size
from sage_cech.rings.scalars import is_field

if TYPE_CHECKING:
    from sage.plot.graphics import Graphics
    from sage.repl.rich_output.display_manager import DisplayManager

Row = int | tuple[int, ...]  # A degree, or in a long table a twist.
Place = tuple[int, Row]


class Label(NamedTuple):
    text: str
    latex: str


ZERO, UNKNOWN = Label(".", r"\cdot"), Label("?", "?")
SHORT = 8  # Characters of an ideal that a label spells out.
CHEAP_TERMS, CHEAP_VARIABLES = 200, 8  # The largest presentation whose rank and length are worked out for a chart.


def number_label(number: int) -> Label:
    return Label(str(number), str(number)) if number else ZERO


def free_label(rank: int) -> Label:
    if not rank:
        return ZERO
    return Label("R", "R") if rank == 1 else Label(f"R^{rank}", f"R^{{{rank}}}")


def _word_label(word: str, number: int) -> Label:
    return Label(f"{word}:{number}", rf"\mathrm{{{word}}}\,{number}")


def _cyclic_label(module: FinitelyPresentedModule) -> Label | None:
    relations = module.relation_matrix
    if relations.nrows != 1 or len(relations) > SHORT:
        return None
    ideal = list(module.backend.entries(relations).values())
    text = ",".join(map(str, ideal)).replace(" ", "")
    typeset = ", ".join(str(latex(f)) for f in ideal)
    return Label(f"R/({text})", f"R/({typeset})") if len(text) <= SHORT else None


def module_label(module: FinitelyPresentedModule) -> Label:
    """Describe a module by the most telling thing that is known about it. This computes nothing dear."""
    size = known_size(module)
    if size.is_free:
        return free_label(size.rank or 0)
    if cyclic := _cyclic_label(module):
        return cyclic
    if size.length is not None:
        return _word_label("length", size.length)
    if size.order is not None:
        return _word_label("order", size.order)
    if size.rank is not None:
        return _word_label("rank", size.rank) if size.rank else Label("torsion", r"\mathrm{torsion}")
    rows, columns = module.relation_matrix.nrows, module.relation_matrix.ncols
    return Label(f"[{rows}x{columns}]", rf"[{rows} \times {columns}]")


def measure(module: FinitelyPresentedModule) -> None:
    """Let a module with a small presentation find its rank and its length, for :func:`module_label` to show."""
    backend, relations = module.backend, module.relation_matrix
    if not relations or len(relations) > CHEAP_TERMS or len(backend.affine.images) > CHEAP_VARIABLES:
        return
    # A label is no reason to fail over a ring that lacks one of the two.
    with suppress(NotImplementedError):
        if backend.is_domain and module.rank():
            return
        if is_field(backend.affine.ground):
            module.vector_space_dimension()


@dataclass
class Chart:
    """Labels at (column, row), with row numbers rising upwards. None is an unknown entry."""

    title: Label | None
    columns: list[int]
    rows: Sequence[Row]
    labels: dict[Place, Label | None]
    open_ended: bool = False
    arrows: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)

    def _table(self, typeset: bool) -> list[list[str]]:
        """Return the lines from the top, each beginning with its row number; the last has the column numbers."""
        more = [r"\cdots" if typeset else "..."] * self.open_ended
        lines = []
        for q in reversed(self.rows):
            labels = [self.labels[p, q] or UNKNOWN for p in self.columns]
            lines.append([str(q), *more, *(label.latex if typeset else label.text for label in labels)])
        return [*lines, ["", *more, *map(str, self.columns)]]

    def is_complete(self) -> bool:
        return bool(self.columns) and None not in self.labels.values()

    def text(self) -> str:
        table = self._table(typeset=False)
        margin, width = max(len(line[0]) for line in table), max(len(cell) for line in table for cell in line[1:])
        lines = [f"{line[0]:>{margin}} |" + "".join(f" {cell:>{width}}" for cell in line[1:]) for line in table]
        lines.insert(-1, "-" * (margin + 1) + "+" + "-" * (len(lines[-1]) - margin - 2))
        hint = "" if self.is_complete() else " (compute() fills in the rest)"
        return "\n".join([self.title.text + hint, *lines] if self.title else lines)

    def latex(self) -> str:
        *body, numbers = self._table(typeset=True)
        numbers[0] = self.title.latex if self.title else ""
        lines = "".join(" & ".join(line) + r" \\ " for line in body) + r"\hline " + " & ".join(numbers)
        return rf"\begin{{array}}{{r|{'c' * (len(numbers) - 1)}}} {lines} \end{{array}}"

    def plot(self, **options: object) -> Graphics:
        from sage.plot.all import arrow, line, point, text

        left, right = min(self.columns, default=0) - 0.6, max(self.columns, default=0) + 0.6
        top = len(self.rows) - 0.5
        size = [0.95 * (right - left + 0.6), 0.7 * (top + 1.2)]
        settings = {"color": "gray", "thickness": 0.8, "axes": False, "figsize": size, **options}
        picture = line([(left, top), (left, -0.5), (right, -0.5)], **settings)
        for p in self.columns:
            picture += text(f"${p}$", (p, -0.75), color="gray", fontsize=11)
        for q in self.rows:
            picture += text(f"${q}$", (left - 0.2, q), color="gray", fontsize=11)
        for place, label in self.labels.items():
            if label == ZERO:
                picture += point(place, color="lightgray", size=8)
            else:
                picture += text(f"${(label or UNKNOWN).latex}$", place, color="black", fontsize=13, zorder=5)
        for (p, q), (s, t) in self.arrows:
            # Arrows stop short of the labels, which are wider than high.
            gap = min(0.36 / (s - p), 0.22 / (q - t) if q > t else 1)
            ends = (p + gap * (s - p), q + gap * (t - q)), (s - gap * (s - p), t - gap * (t - q))
            picture += arrow(*ends, color="steelblue", width=1.2, arrowsize=2.5)
        if self.title:
            picture += text(f"${self.title.latex}$", (left - 0.2, -0.75), color="black", fontsize=13)
        picture.set_axes_range(left - 0.4, right, -0.9, top)
        return picture


class Typeset(SageObject):
    """An object that a notebook shows as mathematics, on the Sage kernel or the Python one."""

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"

    def _rich_repr_(self, display_manager: DisplayManager, **settings: object) -> object:
        types = display_manager.types
        in_notebook = {types.OutputLatex, types.OutputHtml} <= set(display_manager.supported_output())
        if in_notebook and display_manager.preferences.text is None:
            return types.OutputLatex(self._repr_latex_())
        return None


class Displayed(Typeset):
    """An object that prints as a chart."""

    def _chart(self) -> Chart:
        raise NotImplementedError

    def _repr_(self) -> str:
        return self._chart().text()

    def _latex_(self) -> str:
        return self._chart().latex()
