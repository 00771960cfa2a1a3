"""The symmetries of the board, and what they make of a player's sequences."""

import numpy as np

from rm_openspiel.arrays import Ints
from rm_openspiel.games.phantom.layout import Layout, View
from rm_openspiel.games.phantom.rules import Rules, cells_of


def symmetries_of(rules: Rules) -> Ints:
    """(symmetries, cells): where each takes each cell. The first moves none."""
    cells = np.arange(rules.cells).reshape(rules.rows, rules.columns)
    if rules.is_hex:
        return np.array([cells.ravel(), np.rot90(cells, 2).ravel()])
    return np.array([np.rot90(side, k).ravel() for side in (cells, cells.T) for k in range(4)])


def mask_images(symmetries: Ints) -> Ints:
    """(symmetries, masks): where each takes each set of cells."""
    cells = np.arange(symmetries.shape[1])
    return (1 << symmetries) @ (np.arange(1 << len(cells)) >> cells[:, None] & 1)


def least_images(layout: Layout, symmetries: Ints) -> Ints:
    """For each of the player's sequences, the first one among its mirror images."""
    parents = {view: layout.parents_of(view) for view in layout.blocks}
    least = np.arange(layout.empty + 1, dtype=np.uint32)
    image, place = least.copy(), least.copy()
    everything = (1 << layout.rules.cells) - 1
    for cells, masks in zip(symmetries[1:], mask_images(symmetries)[1:].tolist(), strict=True):
        for view, (first, _, sets, actions) in reversed(layout.blocks.items()):
            # A set's image is the one in the mirrored view that follows its parent's image.
            mirrored = View(masks[view.placed], masks[view.failed])
            place[parents[mirrored]] = np.arange(sets)
            free = cells[list(cells_of(everything ^ view.placed ^ view.failed))]
            rows = layout.blocks[mirrored].first + sets * free.argsort().argsort()[:, None]
            image[first : first + sets * actions] = (rows + place[image[parents[view]]]).ravel()
        np.minimum(least, image, out=least)
    return least[layout.start :]
