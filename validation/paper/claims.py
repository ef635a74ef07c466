"""The rules that give a verdict. They are the same for every claim.

Widening an error, or finding that a run was not steady, can only move a verdict to "undecided".
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Literal, Protocol

import numpy as np

from .estimates import Estimate

#: What "about" allows, where the paper gives a number without an error.
ABOUT = 0.1
#: How many of our errors decide a comparison.
ERRORS = 2


class Verdict(Enum):
    AGREES = "agrees"
    DIFFERS = "differs"
    UNDECIDED = "undecided"
    NOT_COMPARABLE = "not comparable"


class Run(Protocol):
    @property
    def steady(self) -> bool: ...


@dataclass(frozen=True)
class Claim:
    text: str
    stated: str
    ours: str
    verdict: Verdict
    #: Whether it is theory, which a sound simulator cannot miss.
    exact: bool = False

    def given(self, runs: Iterable[Run]) -> "Claim":
        """As a claim about the steady state of these runs."""
        steady = [run.steady for run in runs]
        if all(steady):
            return self
        which = (
            "not steady"
            if len(steady) == 1
            else f"{steady.count(False)} of {len(steady)} runs not steady"
        )
        verdict = self.verdict if self.verdict == Verdict.NOT_COMPARABLE else Verdict.UNDECIDED
        return replace(self, ours=f"{self.ours} ({which})", verdict=verdict)


def _compare(stated: float, allowed: float, ours: Estimate) -> Verdict:
    distance, doubt = abs(ours.value - stated), ERRORS * ours.error
    if distance > allowed + doubt:
        return Verdict.DIFFERS
    return Verdict.AGREES if distance <= allowed and doubt <= allowed else Verdict.UNDECIDED


def near(text: str, stated: float, ours: Estimate, error: float | None = None) -> Claim:
    """For a number. To agree, ours must lie in its band and be at least as precise."""
    return near_in_every_fit(text, stated, [ours], error)


def near_in_every_fit(
    text: str, stated: float, fits: Sequence[Estimate], error: float | None = None
) -> Claim:
    """For a number whose fit range is not given. It is decided only if every fit concurs."""
    allowed = ABOUT * abs(stated) if error is None else error
    verdicts = {_compare(stated, allowed, fit) for fit in fits}
    return Claim(
        text,
        f"≈ {stated:.4g}" if error is None else f"{stated:.4g} ± {error:g}",
        ", ".join(map(str, fits)),
        verdicts.pop() if len(verdicts) == 1 else Verdict.UNDECIDED,
    )


def beyond(text: str, side: Literal["<", ">"], bound: float, ours: Estimate) -> Claim:
    """For a statement in words. It is decided when ours is clear of the bound, on either side."""
    margin = (ours.value - bound) * (1 if side == ">" else -1)
    decided = np.isfinite(margin) and abs(margin) > ERRORS * ours.error
    return holds(text, f"{side} {bound:.4g}", str(ours), bool(margin > 0) if decided else None)


def holds(text: str, stated: str, ours: str, true: bool | None) -> Claim:
    verdicts = {True: Verdict.AGREES, False: Verdict.DIFFERS, None: Verdict.UNDECIDED}
    return Claim(text, stated, ours, verdicts[true])


def not_comparable(text: str, stated: str, ours: str) -> Claim:
    """For a number that the paper defines otherwise than we can, or not at all."""
    return Claim(text, stated, ours, Verdict.NOT_COMPARABLE)
