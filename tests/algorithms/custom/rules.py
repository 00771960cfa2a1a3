"""Rules as a user would write them, and small games to run them on."""

import numpy as np

import rm_openspiel as rm

# Player A forgets the first move, and B moves in between.
FORGETFUL = """EFG 2 R "forget" { "A" "B" }
p "" 1 1 "" { "L" "R" } 0
p "" 2 1 "" { "a" "b" } 0
p "" 1 2 "" { "l" "r" } 0
t "" 1 "" { 3 -3 }
t "" 2 "" { 0 0 }
t "" 3 "" { -1 1 }
p "" 2 1 "" { "a" "b" } 0
p "" 1 2 "" { "l" "r" } 0
t "" 4 "" { -9 9 }
t "" 5 "" { 1 -1 }
t "" 6 "" { 2 -2 }
"""


class MyCFRPlus(rm.CustomSolver):
    average_power = 1

    def start(self):
        self.totals = [np.zeros(tree.size) for tree in self.treeplexes]

    def step(self):
        for player, tree in enumerate(self.treeplexes):
            values = tree.backward(self.utilities(player, self.play), self.play[player])
            regrets = values - tree.sum(values * self.play[player])
            self.totals[player] = np.maximum(self.totals[player] + regrets, 0)
            self.play[player] = tree.normalize(self.totals[player])


class Noisy(MyCFRPlus):
    """It has a required argument, and state of many kinds."""

    def __init__(self, game, size, **options):
        self.size = size
        super().__init__(game, **options)

    def start(self):
        super().start()
        self.random, self.tree = np.random.default_rng(0), self.treeplexes[1]
        self.more = {"same": self.totals, 3: (None, True, "text", np.float32(2), float("inf"))}

    def step(self):
        super().step()
        self.more["same"][0] += self.size * self.random.random(self.treeplexes[0].size)


class Broken(MyCFRPlus):
    def step(self):
        return 1 / 0


def same_play(first, second):
    pairs = [
        *zip(first.current_strategies(), second.current_strategies(), strict=True),
        *zip(first.average_strategies(), second.average_strategies(), strict=True),
    ]
    return all(np.array_equal(a, b) for a, b in pairs)


def assert_iterates_as_compiled(form, **options):
    ours, compiled = MyCFRPlus(form, **options), rm.CFRPlusSolver(form, **options)
    ours.run(12), compiled.run(12)
    for kind in "current_strategies", "average_strategies":
        mine, theirs = (np.concatenate(getattr(s, kind)()) for s in (ours, compiled))
        np.testing.assert_allclose(mine, theirs, rtol=0, atol=1e-9)
