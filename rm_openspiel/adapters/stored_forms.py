"""A sequence form as a JSON header and plain arrays, and back."""

from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.adapters.handle import GameHandle
from rm_openspiel.adapters.infosets import InfoSets
from rm_openspiel.adapters.layout import make_tree
from rm_openspiel.adapters.matrix_games import matrix_form
from rm_openspiel.adapters.payoffs import Scale
from rm_openspiel.adapters.sequence_form import SequenceForm
from rm_openspiel.adapters.sources import GameSource, LiveGame
from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.formats.archives import Arrays, sparse_from
from rm_openspiel.kernels.trees import MAX_BLOCK, Tree

_INFOSET_ARRAYS = ("players", "action_starts", "actions", "history_starts", "histories")
_TREE_ARRAYS = ("blocks", "parents", "ties")
_HANDLE_FIELDS = ("num_actions", "simultaneous", "keyed_by_history", "slowness")


def pack_form(form: SequenceForm) -> tuple[dict[str, Any], Arrays]:
    handle, payoffs = form.handle, form.payoffs
    header: dict[str, Any] = {"name": handle.name, "scale": form.scale, "labels": form.labels}
    if scipy.sparse.issparse(payoffs):
        arrays = {name: getattr(payoffs, name) for name in ("data", "indices", "indptr", "shape")}
    else:
        arrays = {"matrix": payoffs}
    if form.labels is None:
        source = handle.build.source if isinstance(handle.build, LiveGame) else handle.build
        header |= {name: getattr(handle, name) for name in _HANDLE_FIELDS}
        header |= {"source": source, "keys": form.infosets.keys}
        header |= {"histories": form.histories, "cyclic": form.cyclic}
        arrays |= {name: getattr(form.infosets, name) for name in _INFOSET_ARRAYS}
        arrays["slots"] = form.slots
        for player, tree in enumerate(form.trees):
            arrays |= {f"{name}{player}": getattr(tree, name) for name in _TREE_ARRAYS}
    return header, arrays


def unpack_form(header: dict[str, Any], arrays: Arrays) -> SequenceForm:
    """Raises `ValueError` or the like if the parts do not fit: kernels check no index."""
    scale = Scale(*map(float, header["scale"]))
    payoffs = arrays["matrix"] if "matrix" in arrays else sparse_from("csr", arrays)
    if header["labels"] is not None:
        rows, columns = header["labels"]
        require((len(rows), len(columns)) == payoffs.shape, "labels")
        payoffs = scale.outward(payoffs) if scale.offset else payoffs * scale.unit
        return matrix_form(payoffs, header["name"], (rows, columns), scale.total)

    first = _tree(0, *(arrays[f"{name}0"] for name in _TREE_ARRAYS))
    second = _tree(first.stop, *(arrays[f"{name}1"] for name in _TREE_ARRAYS))
    infosets = InfoSets(header["keys"], *(arrays[name] for name in _INFOSET_ARRAYS))
    fields = {name: header[name] for name in _HANDLE_FIELDS}
    form = SequenceForm(
        handle=GameHandle(header["name"], GameSource(*header["source"]), **fields),  # type: ignore[arg-type]
        infosets=infosets,
        trees=(first, second),
        slots=arrays["slots"],
        payoffs=payoffs.astype(np.float64, copy=False),
        scale=scale,
        histories=int(header["histories"]),
        cyclic=bool(header["cyclic"]),
    )
    require(payoffs.shape == form.shape and np.isfinite(payoffs.data).all(), "payoffs")
    require(_within(form.slots, 0, second.stop), "slots")
    require(len(form.slots) == len(infosets.actions) == len(infosets.owners), "actions")
    require(len(infosets) == len(infosets.players) == len(infosets.history_starts) - 1, "sets")
    return form


def _tree(start: int, blocks: Ints, parents: Ints, ties: Ints) -> Tree:
    tree = make_tree(start, blocks, parents, ties)
    firsts, first_sets, counts, actions = tree.blocks.T
    require(_within(counts, 1, MAX_BLOCK + 1) and _within(actions, 2, 2**32), "blocks")
    sequences, sets = start + starts_of(counts * actions), starts_of(counts)
    require((firsts == sequences[:-1]).all() and (first_sets == sets[:-1]).all(), "blocks")
    require(tree.parents.shape == (sets[-1],), "parents")
    require(_within(tree.parents, np.repeat(sequences[1:], counts), tree.stop), "parents")
    require(tree.ties.shape[1:] == (2,) and _within(tree.ties, start, tree.stop - 1), "ties")
    return tree


def _within(indices: Ints, low: Any, high: int) -> bool:
    return indices.dtype.kind in "iu" and bool(((low <= indices) & (indices < high)).all())


def require(condition: Any, part: str) -> None:
    if not condition:
        raise ValueError(f"inconsistent {part}")
