"""HTML, for notebooks and the page of figures. `tag` escapes every string that it did not make."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from math import floor, isfinite, log10


class Html(str):
    """Text that is already markup."""


def tag(name: str, /, *children: object, **attributes: str) -> Html:
    opening = name + "".join(f' {k.rstrip("_")}="{escape(v)}"' for k, v in attributes.items())
    content = "".join(c if isinstance(c, Html) else escape(str(c)) for c in children)
    return Html(f"<{opening}>" if name in ("img", "meta") else f"<{opening}>{content}</{name}>")


def estimate_text(value: float, error: float) -> str:
    """With two digits of the error."""
    if not isfinite(value):
        return "–"
    if not error > 0:
        return f"{value:.4g}"
    decimals = max(0, 1 - floor(log10(error)))
    if decimals > 9:
        return f"{value:.4g} ± {error:.1g}"
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def html_table(rows: Iterable[Sequence[object]], header: Sequence[object] = ()) -> Html:
    lines = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    heading = [tag("tr", *(tag("th", cell) for cell in header))] if header else []
    return tag("table", *heading, *lines)


def image(png: bytes, description: str) -> Html:
    return tag("img", src="data:image/png;base64," + b64encode(png).decode(), alt=description)
