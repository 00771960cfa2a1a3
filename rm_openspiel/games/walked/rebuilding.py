"""Reads back a walked form. Its game is built again on demand, and checked before it is used."""

import dataclasses
from collections.abc import Callable

import numpy as np
import pyspiel

from rm_openspiel.arrays import Arrays, Header, Ints, require, starts_of, within
from rm_openspiel.errors import GameError
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.matrices import TreePayoffs
from rm_openspiel.forms.payoffs import ListedPayoffs
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.forms.table import Table
from rm_openspiel.games.walked.form import INFOSET_ARRAYS, TREEPLEX_ARRAYS, WalkedForm, walks_to
from rm_openspiel.kernels.treeplexes import MAX_BLOCK, Treeplex, Treeplexes
from rm_openspiel.limits import MAX_HISTORIES, QUICK_HISTORIES
from rm_openspiel.pickling import builds
from rm_openspiel.spiel.game_source import GameSource
from rm_openspiel.spiel.handle import FACTS, GameHandle


@dataclasses.dataclass(frozen=True)
class Rebuilt:
    """Builds a game, and walks it to see that it is the one that was solved."""

    source: Callable[[], pyspiel.Game] | GameSource
    fingerprint: str | None
    histories: int
    native: bool

    def __call__(self) -> pyspiel.Game:
        game = self.source()
        if self.fingerprint is None or isinstance(game, pyspiel.MatrixGame):
            return game
        twin = GameHandle.of(game)
        # The string of a compiled game defines it, so a long walk need not be paid for again.
        if self.native and twin.native and not twin.learns and self.histories > QUICK_HISTORIES:
            return game
        if not walks_to(game, self.fingerprint, max(self.histories, MAX_HISTORIES)):
            raise GameError(
                f"Built again here, {twin.name} is a different game from the one that was "
                "solved. Pass the game itself, or import the module that defines its class."
            )
        return game


@builds("game")
def rebuilt_handle(record: Header) -> GameHandle:
    """The reverse of `GameHandle.record`."""
    source, fields = record["source"], {name: record[name] for name in (*FACTS, "slowness")}
    fields["players"] = int(record.get("players", 2))
    source = source if callable(source) else GameSource(*source)
    fingerprint, histories = record["fingerprint"], int(record["histories"])
    build = Rebuilt(source, fingerprint, histories, native=fields["slowness"] == 1)
    return GameHandle(record["name"], build, fingerprint=fingerprint, histories=histories, **fields)


def unpack(header: Header, arrays: Arrays) -> SequenceForm:
    handle, scale = rebuilt_handle(header | {"fingerprint": None}), Scale.of(header["scale"])
    treeplexes: Treeplexes = ()
    for player in range(handle.players):
        parts = (arrays[f"{name}{player}"] for name in TREEPLEX_ARRAYS)
        treeplexes += (_treeplex(treeplexes[-1].stop if treeplexes else 0, *parts),)
    infosets, slots = (
        InfoSets(header["keys"], *(arrays[n] for n in INFOSET_ARRAYS)),
        arrays["slots"],
    )
    require(within(slots, 0, treeplexes[-1].stop), "slots")
    require(len(slots) == len(infosets.actions) == len(infosets.owners), "actions")
    require(len(infosets) == len(infosets.players) == len(infosets.history_starts) - 1, "sets")
    payoffs: ListedPayoffs
    if scale.total is None:
        payoffs = Leaves.from_arrays(arrays, treeplexes)
    else:
        payoffs = TreePayoffs.from_arrays(arrays)
        require(payoffs.matrix.shape == tuple(t.stop - t.start for t in treeplexes), "payoffs")
    facts = int(header["histories"]), bool(header["cyclic"]), bool(header.get("pruned"))
    form = WalkedForm(handle, treeplexes, Table(handle, infosets, slots), payoffs, scale, *facts)
    return form.with_handle(rebuilt_handle(header | {"fingerprint": form.fingerprint}))


def _treeplex(start: int, blocks: Ints, parents: Ints, ties: Ints) -> Treeplex:
    treeplex = make_treeplex(start, blocks, parents, ties)
    firsts, first_sets, counts, actions = treeplex.blocks.T
    require(within(counts, 1, MAX_BLOCK + 1) and within(actions, 2, 2**32), "blocks")
    sequences, sets = start + starts_of(counts * actions), starts_of(counts)
    require((firsts == sequences[:-1]).all() and (first_sets == sets[:-1]).all(), "blocks")
    require(treeplex.parents.shape == (sets[-1],), "parents")
    require(within(treeplex.parents, np.repeat(sequences[1:], counts), treeplex.stop), "parents")
    require(
        treeplex.ties.shape[1:] == (2,) and within(treeplex.ties, start, treeplex.stop - 1), "ties"
    )
    return treeplex
