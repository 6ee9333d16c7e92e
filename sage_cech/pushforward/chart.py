"""One model of a grid, behind its text, its LaTeX and its picture."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sage.all import SageObject, latex

Place = tuple[int, Any]


class Label(NamedTuple):
    text: str
    latex: str


ZERO, UNKNOWN = Label(".", r"\cdot"), Label("?", "?")
SHORT = 8  # Characters of an ideal that a label spells out.


def number_label(number: int) -> Label:
    return Label(str(number), str(number)) if number else ZERO


def free_label(rank: int) -> Label:
    return ZERO if not rank else Label("R", "R") if rank == 1 else Label(f"R^{rank}", f"R^{{{rank}}}")


def module_label(module: Any) -> Label:
    """Describe a module from what is known about it: a short quotient of R, or the size of its presentation."""
    relations = module.relation_matrix
    rows, columns = 0 if module._known.get("is zero") else relations.nrows, relations.ncols
    if not rows or not columns:
        return free_label(rows)
    if rows == 1 and len(relations) <= SHORT:
        ideal = list(module.backend.entries(relations).values())
        if len(text := ",".join(map(str, ideal)).replace(" ", "")) <= SHORT:
            return Label(f"R/({text})", f"R/({', '.join(str(latex(f)) for f in ideal)})")
    return Label(f"[{rows}x{columns}]", rf"[{rows} \times {columns}]")


@dataclass
class Chart:
    """Labels at (column, row), with row numbers rising upwards. None is an unknown entry."""

    title: Label | None
    columns: list[int]
    rows: list[Any]
    labels: dict[Place, Label | None]
    open_ended: bool = False
    arrows: list[tuple[Place, Place]] = field(default_factory=list)

    def _table(self, form: int, dots: str) -> list[list[str]]:
        """Return the lines from the top, each beginning with its row number; the last has the column numbers."""
        more = [dots] * self.open_ended
        lines = [
            [str(q), *more, *((self.labels[p, q] or UNKNOWN)[form] for p in self.columns)] for q in reversed(self.rows)
        ]
        return [*lines, ["", *more, *map(str, self.columns)]]

    def is_complete(self) -> bool:
        return bool(self.columns) and None not in self.labels.values()

    def text(self) -> str:
        table = self._table(0, "...")
        margin, width = max(len(line[0]) for line in table), max(len(cell) for line in table for cell in line[1:])
        lines = [f"{line[0]:>{margin}} |" + "".join(f" {cell:>{width}}" for cell in line[1:]) for line in table]
        lines.insert(-1, "-" * (margin + 1) + "+" + "-" * (len(lines[-1]) - margin - 2))
        hint = "" if self.is_complete() else " (compute() fills in the rest)"
        return "\n".join([self.title.text + hint, *lines] if self.title else lines)

    def latex(self) -> str:
        *body, numbers = self._table(1, r"\cdots")
        numbers[0] = self.title.latex if self.title else ""
        lines = "".join(" & ".join(line) + r" \\ " for line in body) + r"\hline " + " & ".join(numbers)
        return rf"\begin{{array}}{{r|{'c' * (len(numbers) - 1)}}} {lines} \end{{array}}"

    def plot(self, **options: Any) -> Any:
        from sage.plot.all import Graphics, arrow, line, point, text

        left, right, top = min(self.columns, default=0) - 0.6, max(self.columns, default=0) + 0.6, self.rows[-1] + 0.5
        picture = Graphics() + line([(left, top), (left, -0.5), (right, -0.5)], color="gray", thickness=0.8)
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
        size = [0.95 * (right - left + 0.6), 0.7 * (top + 1.2)]
        picture.set_axes_range(left - 0.4, right, -0.9, top)
        picture._set_extra_kwds({"axes": False, "figsize": size, **options})
        return picture


class Typeset(SageObject):
    """An object that a notebook shows as mathematics, on the Sage kernel or the Python one."""

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **settings: Any) -> Any:
        types = display_manager.types
        in_notebook = {types.OutputLatex, types.OutputHtml} <= set(display_manager.supported_output())
        return (
            types.OutputLatex(self._repr_latex_()) if in_notebook and display_manager.preferences.text is None else None
        )


class Displayed(Typeset):
    """An object that prints as a chart."""

    def _chart(self) -> Chart:
        raise NotImplementedError

    def _repr_(self) -> str:
        return self._chart().text()

    def _latex_(self) -> str:
        return self._chart().latex()
