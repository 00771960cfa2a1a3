"""A custom solver's attributes as JSON and plain arrays, and back. Nothing is pickled.

An array over a player's entries is saved in the order of files, so that it outlives a change of
layout. It is known by the length of an axis; if two players share that, by its place in a list.
"""

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from rm_openspiel.arrays import Arrays, Header, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Form

_SEQUENCES = {"list": list, "tuple": tuple}
_BIT_GENERATORS = {
    name: getattr(np.random, name) for name in ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
}


def stored_orders(form: Form) -> list[Ints]:
    """Each player's entries in the order of files; and last, all of theirs end to end."""
    order = form.stored(np.arange(form.treeplexes[-1].stop))
    own = [order[(order >= t.start) & (order < t.stop - 1)] - t.start for t in form.treeplexes]
    starts = np.cumsum([0, *map(len, own[:-1])])
    return [*own, np.concatenate([part + start for part, start in zip(own, starts, strict=True)])]


def _digest(orders: Sequence[Ints]) -> int:
    return zlib.crc32(orders[-1].astype("<i8").tobytes())


class Packer:
    def __init__(self, form: Form, treeplexes: Sequence[object]) -> None:
        self._orders, self._treeplexes = stored_orders(form), treeplexes
        self.arrays: Arrays = {}
        # Two names for one array or list stay so. The objects are held, to keep their ids apart.
        self._seen: dict[int, tuple[int, Any]] = {}

    def pack(self, value: Any, name: str, player: Any = None) -> Any:
        """`player` is the value's place in the nearest list with an item for each player."""
        if type(value) in (type(None), bool, int, float, str):
            return value
        if id(value) in self._seen:
            return {"kind": "same", "number": self._seen[id(value)][0]}
        packed = self._parts(value, name, player)
        self._seen[id(value)] = len(self._seen), value
        return packed

    def _parts(self, value: Any, name: str, player: Any) -> Header:
        kind = type(value)
        if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in "biufc":
            return self._array(value, name, player)
        if kind in (list, tuple, dict):
            by_player = len(value) == len(self._treeplexes)
            places = value if kind is dict else range(len(value))
            items = [
                self.pack(value[at], f"{name}[{at!r}]", at if by_player else player)
                for at in places
            ]
            keys = [self.pack(key, f"a key of {name}") for key in value] if kind is dict else None
            return {"kind": kind.__name__, "items": items, "keys": keys}
        if kind is np.random.Generator and type(value.bit_generator) in _BIT_GENERATORS.values():
            return {"kind": "generator", "state": self.pack(value.bit_generator.state, name)}
        for number, treeplex in enumerate(self._treeplexes):
            if value is treeplex:
                return {"kind": "treeplex", "player": number}
        raise GameError(
            f"Cannot save {name}, which is of type {kind.__name__}. A solver's attributes may be "
            "numbers, text, None, NumPy arrays of numbers, NumPy generators, and lists, tuples "
            "and dicts of those. Make anything else a method or an attribute of the class."
        )

    def _array(self, value: Any, name: str, player: Any) -> Header:
        key = f"attribute_{len(self.arrays)}"
        packed: Header = {"kind": "array" if type(value) is np.ndarray else "number", "key": key}
        self.arrays[key] = value = np.array(value)
        owners = [n for n, order in enumerate(self._orders) if len(order) in value.shape]
        if player in owners or len(owners) == 1:
            owner = int(player) if player in owners else owners[0]
            axis = value.ndim - 1 - value.shape[::-1].index(len(self._orders[owner]))
            self.arrays[key] = value.take(self._orders[owner], axis)
            return packed | {"owner": owner, "axis": axis}
        return packed | ({"layout": _digest(self._orders), "name": name} if owners else {})


class Unpacker:
    def __init__(self, form: Form, treeplexes: Sequence[object], arrays: Arrays) -> None:
        self._orders, self._treeplexes, self._arrays = stored_orders(form), treeplexes, arrays
        self._seen: list[Any] = []

    def unpack(self, packed: Any) -> Any:
        if not isinstance(packed, dict):
            return packed
        if packed["kind"] == "same":
            return self._seen[packed["number"]]
        self._seen.append(value := self._whole(packed))
        return value

    def _whole(self, packed: Header) -> Any:
        match packed["kind"]:
            case "array":
                return self._array(packed)
            case "number":
                return self._arrays[packed["key"]][()]
            case "treeplex":
                return self._treeplexes[packed["player"]]
            case "generator":
                state = self.unpack(packed["state"])
                bits = _BIT_GENERATORS[state["bit_generator"]]()
                bits.state = state
                return np.random.Generator(bits)
        items = list(map(self.unpack, packed["items"]))
        if packed["kind"] == "dict":
            return dict(zip(map(self.unpack, packed["keys"]), items, strict=True))
        return _SEQUENCES[packed["kind"]](items)

    def _array(self, packed: Header) -> Any:
        array = self._arrays[packed["key"]]
        if "owner" in packed:
            return array.take(np.argsort(self._orders[packed["owner"]]), packed["axis"])
        if "layout" in packed and packed["layout"] != _digest(self._orders):
            raise GameError(
                f"This release lays the game out differently, and {packed['name']} could be either "
                "player's. Resume with the release that saved it. Arrays in a list with one for "
                "each player are safe from this."
            )
        return np.array(array)
