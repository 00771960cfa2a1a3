"""A sequence form as a JSON header and plain arrays, and back."""

import copyreg
import dataclasses
from typing import Any

import numpy as np
import scipy.sparse

from rm_openspiel.adapters.families import blueprint_of, factored_form
from rm_openspiel.adapters.matrices import matrix_form
from rm_openspiel.adapters.tensors import tensor_form, tensor_of
from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.formats.archives import Arrays, sparse_from
from rm_openspiel.formats.versions import require_stamp, stamp
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.layout import make_tree
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.stakes import Outcomes
from rm_openspiel.forms.table import Table
from rm_openspiel.kernels.trees import MAX_BLOCK, Tree, Trees
from rm_openspiel.pickling import builds, reduced
from rm_openspiel.storage.games import pack_handle, unpack_handle
from rm_openspiel.storage.legacy import is_old_fingerprint

_INFOSET_ARRAYS = ("players", "action_starts", "actions", "history_starts", "histories")
_TREE_ARRAYS = ("blocks", "parents", "ties")


def pack_form(form: SequenceForm) -> tuple[dict[str, Any], Arrays]:
    handle, payoffs = form.handle, form.payoffs
    if form.factored:  # Building it again is quicker than reading it would be.
        return pack_handle(handle) | {"factored": form.fingerprint}, {}
    header: dict[str, Any] = {
        "name": handle.spec,
        "scale": tuple(form.scale),
        "labels": form.labels,
    }
    if isinstance(payoffs, Leaves) and form.labels:
        arrays: Arrays = {"tensor": tensor_of(form)}
    elif isinstance(payoffs, Leaves):
        arrays = {f"leaf_{name}": part for name, part in payoffs._asdict().items()}
    elif scipy.sparse.issparse(payoffs):
        arrays = {name: getattr(payoffs, name) for name in ("data", "indices", "indptr")}
        arrays["shape"] = np.array(payoffs.shape)
    else:
        arrays = {"matrix": payoffs}
    if form.labels is None:
        header |= pack_handle(handle) | {"keys": form.infosets.keys}
        header |= {"cyclic": form.cyclic, "pruned": form.pruned}
        if form.outcomes is not None:
            arrays |= {f"outcome_{name}": part for name, part in form.outcomes._asdict().items()}
        arrays |= {name: getattr(form.infosets, name) for name in _INFOSET_ARRAYS}
        arrays["slots"] = form.slots
        for player, tree in enumerate(form.trees):
            arrays |= {f"{name}{player}": getattr(tree, name) for name in _TREE_ARRAYS}
    return header, arrays


def unpack_form(header: dict[str, Any], arrays: Arrays) -> SequenceForm:
    """Raises `ValueError` or the like if the parts do not fit: kernels check no index."""
    if "factored" in header:
        return _built_again(header)
    low, high, total = header["scale"]
    scale = Scale(float(low), float(high), None if total is None else float(total))
    if header["labels"] is not None:
        return _one_shot(header["name"], tuple(header["labels"]), scale, arrays)

    handle, trees = unpack_handle(header | {"fingerprint": None}), list[Tree]()
    for player in range(handle.players):
        parts = (arrays[f"{name}{player}"] for name in _TREE_ARRAYS)
        trees.append(_tree(trees[-1].stop if trees else 0, *parts))
    payoffs = _leaves(arrays, tuple(trees)) if total is None else _matrix(arrays)
    infosets = InfoSets(header["keys"], *(arrays[name] for name in _INFOSET_ARRAYS))
    form = SequenceForm(
        handle=handle,
        trees=tuple(trees),
        index=Table(handle, infosets, arrays["slots"]),
        payoffs=payoffs,
        scale=scale,
        histories=int(header["histories"]),
        cyclic=bool(header["cyclic"]),
        outcomes=None if total is None else _outcomes(arrays, payoffs.shape),
        pruned=bool(header.get("pruned")),
    )
    if form.zero_sum:
        require(payoffs.shape == form.shape and np.isfinite(payoffs.data).all(), "payoffs")
    require(_within(form.slots, 0, trees[-1].stop), "slots")
    require(len(form.slots) == len(infosets.actions) == len(infosets.owners), "actions")
    require(len(infosets) == len(infosets.players) == len(infosets.history_starts) - 1, "sets")
    checked = unpack_handle(header | {"fingerprint": form.fingerprint})
    return dataclasses.replace(form, handle=checked, index=Table(checked, infosets, form.slots))


def _built_again(header: dict[str, Any]) -> SequenceForm:
    handle = unpack_handle(header | {"fingerprint": None})
    blueprint = blueprint_of(handle.original)
    form = blueprint and factored_form(handle, blueprint)
    saved = header["factored"]
    if not form or not (form.fingerprint == saved or is_old_fingerprint(form, saved)):
        raise GameError(
            f"Built again here, {handle.name} is not the game that was saved. Use the "
            "versions of rm_openspiel and OpenSpiel that saved it."
        )
    return form


def _one_shot(name: str, labels: tuple[list[str], ...], scale: Scale, arrays: Arrays) -> Any:
    shape = tuple(map(len, labels))
    if scale.total is None:
        require(arrays["tensor"].shape == (len(shape), *shape), "labels")
        return tensor_form(arrays["tensor"].astype(np.float64), name, labels)
    require((payoffs := _matrix(arrays)).shape == shape, "labels")
    payoffs = scale.outward(payoffs) if scale.offset else payoffs * scale.unit
    return matrix_form(payoffs, name, labels, scale.total)


def _matrix(arrays: Arrays) -> Any:
    matrix = arrays["matrix"] if "matrix" in arrays else sparse_from("csr", arrays)
    return matrix.astype(np.float64, copy=False)


def _leaves(arrays: Arrays, trees: Trees) -> Any:
    sequences, chances, payoffs = (arrays[f"leaf_{name}"] for name in Leaves._fields)
    require(sequences.shape == payoffs.T.shape == (*chances.shape, len(trees)), "leaves")
    for tree, own in zip(trees, sequences.T, strict=True):
        require(_within(own, tree.start, tree.stop), "leaves")
    require(np.isfinite(chances * payoffs).all(), "leaves")
    return Leaves(sequences, chances.astype(np.float64), payoffs.astype(np.float64))


def _outcomes(arrays: Arrays, shape: tuple[int, int]) -> Outcomes | None:
    if "outcome_rows" not in arrays:
        return None
    outcomes = Outcomes(*(arrays[f"outcome_{name}"] for name in Outcomes._fields))
    require(all(part.shape == (len(outcomes.rows),) for part in outcomes), "outcomes")
    require(
        _within(outcomes.rows, 0, shape[0]) and _within(outcomes.columns, 0, shape[1]), "outcomes"
    )
    require(np.isfinite(outcomes.chances * outcomes.payoffs).all(), "outcomes")
    return outcomes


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


def _reduce(form: SequenceForm) -> tuple[Any, ...]:
    header, arrays = pack_form(form)
    header |= stamp("sequence form")
    return reduced("sequence form", header=header, arrays=arrays, walk_seconds=form.walk_seconds)


@builds("sequence form")
def _unpickled(header: dict[str, Any], arrays: Arrays, walk_seconds: float) -> SequenceForm:
    require_stamp(header, "sequence form")
    return dataclasses.replace(unpack_form(header, arrays), walk_seconds=walk_seconds)


copyreg.pickle(SequenceForm, _reduce)
