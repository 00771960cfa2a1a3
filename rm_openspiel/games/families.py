"""The list of families, and the choice between them and the walk."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pyspiel

from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.errors import GameError, approximately
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.report import Report
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games import dice, goofspiel, matrix, phantom, poker, walked
from rm_openspiel.games.factored_form import factored_form
from rm_openspiel.games.family import Family
from rm_openspiel.games.piecewise_form import family_form
from rm_openspiel.limits import MAX_HISTORIES
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.spiel.handle import GameHandle
from rm_openspiel.spiel.registry import PARAMETER_CHECKS

FAMILIES: list[type[Family]] = [
    poker.Poker,
    dice.LiarsDice,
    phantom.PhantomGame,
    goofspiel.Goofspiel,
]


def _check_parameters(name: str, parameters: dict[str, Any], spec: str) -> None:
    for family in FAMILIES:
        family.check_parameters(name, parameters, spec)


PARAMETER_CHECKS.append(_check_parameters)


def family_of(game: pyspiel.Game) -> Family | None:
    return next(filter(None, (family.of(game) for family in FAMILIES)), None)


def form_of(
    handle: GameHandle, limit: int | None, progress: walked.WalkProgress | None, **where: Any
) -> SequenceForm:
    """Refuses a game of over `limit` histories. `where` says who may share a walk."""
    family = family_of(handle.original)
    if family is None or (histories := family.size.histories) <= family.walk_limit:
        return walked.walked_form(handle, limit or MAX_HISTORIES, progress, **where)
    if limit and histories > limit:
        raise walked.too_big(handle, f"an estimated {approximately(math.log(histories))}", limit)
    report = progress or (lambda *_: None)
    is_local = not where.get("scheduler")
    return family_form(
        handle, family, lambda done: report(int(done * histories), histories), is_local
    )


def _built_again(header: Header, _: Arrays) -> SequenceForm:
    handle = walked.rebuilt_handle(header | {"fingerprint": None})
    family = family_of(handle.original)
    form = family and family_form(handle, family, is_local=False)
    if not form or header["factored"] not in (None, form.fingerprint):
        raise not_as_saved(handle)
    return form


def not_as_saved(handle: GameHandle) -> GameError:
    return GameError(
        f"Built again here, {handle.name} is not the game that was saved. Use the versions of "
        "rm_openspiel and OpenSpiel that saved it."
    )


# By the `family` in the header that `SequenceForm.pack` gave. Each raises `ValueError` or the like
# if the parts do not fit.
UNPACK: dict[str, Callable[[Header, Arrays], SequenceForm]] = {
    "matrix": matrix.unpack,
    "walked": walked.unpack,
    "factored": _built_again,
}


def report_on(form: SequenceForm, options: Mapping[str, str]) -> Report:
    """A small game was walked, but the flags of its family still work."""
    if report := form.report(options):
        return report
    family = family_of(form.handle.original)
    if family and (report := factored_form(form.handle, family).report(options)):
        return _Translated(form, report)
    known = [*family.report_flags, *family.figure_flags] if family else []
    wrong = next(name for name in options if name not in known)
    raise GameError(f"--{wrong} is not for {form.handle.name}. See --help.")


class _Translated(Report):
    """The report on another form of the same game."""

    def __init__(self, form: SequenceForm, other: Report) -> None:
        super().__init__(form)
        self._other = other

    def lines(self, profile: Profile) -> Iterator[str]:
        return self._other.lines(self._there(profile))

    def facts(self, value: float) -> Iterator[tuple[str, str]]:
        return self._other.facts(value)

    def html(self, profile: Profile) -> str:
        return self._other.html(self._there(profile))

    def figure(self, name: str, profile: Profile) -> Any:
        return self._other.figure(name, self._there(profile))

    def _there(self, profile: Profile) -> Profile:
        form = self._other.form
        return FlatProfile(form, behaviour_from(profile.policy(), form))
