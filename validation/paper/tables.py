"""Writes the claims as Markdown and as CSV."""

import csv
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .claims import Claim, Verdict


class Section(NamedTuple):
    title: str
    claims: list[Claim]
    #: Whose values ours are set against. Only the paper's claims are counted.
    source: str = "Paper"


def tally(sections: Sequence[Section]) -> str:
    counts = Counter(c.verdict for s in sections if s.source == "Paper" for c in s.claims)
    listed = ", ".join(f"{verdict.value}: {counts[verdict]}" for verdict in Verdict)
    return f"The paper's {counts.total()} claims. {listed.capitalize()}."


def _cells(claim: Claim) -> list[str]:
    return [claim.text, claim.stated, claim.ours, claim.verdict.value]


def _markdown(section: Section) -> str:
    rows = [["Claim", section.source, "Ours", "Verdict"], ["---"] * 4, *map(_cells, section.claims)]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows).replace("*", r"\*")
    return f"## {section.title}\n\n{table}\n"


def write_tables(sections: Sequence[Section], out: Path) -> str:
    """Writes claims.csv and claims.md, and returns the second."""
    with open(out / "claims.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["Claim", "Paper", "Ours", "Verdict", "Section"])
        writer.writerows([*_cells(c), s.title] for s in sections for c in s.claims)
    text = "".join(map(_markdown, sections)) + tally(sections) + "\n"
    (out / "claims.md").write_text(text, encoding="utf-8")
    return text
