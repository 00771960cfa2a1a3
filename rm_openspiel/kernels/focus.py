"""Which sequences are in play, and a run's passage to the game that they make and back."""

import math

from rm_openspiel.arrays import Flags, Floats, Ints
from rm_openspiel.kernels.jit import helper, kernel
from rm_openspiel.kernels.problem import Problem, evaluate
from rm_openspiel.kernels.state import State, average_behaviour
from rm_openspiel.kernels.trees import Tree, Trees, block_at, realise


@kernel
def mark_in_play(problem: Problem, state: State, kept: Flags) -> None:
    """Marks what the iterate or the average plays, and the near-best replies to the average."""
    average_behaviour(problem.trees, state, state.trial)
    gap, _ = evaluate(problem, state.trial)
    for player in range(len(problem.trees)):
        # Measuring leaves each sequence's value under best play.
        _mark(problem.trees[player], state, problem.spare_utility, gap, kept)


@helper
def _mark(tree: Tree, state: State, values: Floats, gap: float, kept: Flags) -> None:
    kept[tree.stop - 1] = True
    for b in range(len(tree.blocks) - 1, -1, -1):
        first, count, actions, parents = block_at(tree, b)
        for i in range(count):
            low = high = values[first + i]
            if kept[parents[i]]:
                for a in range(1, actions):
                    value = values[first + a * count + i]
                    low, high = min(low, value), max(high, value)
            # Where all actions are alike, none is wanted as a reply.
            enough = high - min(gap, (high - low) / 2) if low < high else math.inf
            for a in range(actions):
                s = first + a * count + i
                played = state.behaviour[s] > 0.0 or state.plan_sum[s] > 0.0
                kept[s] = kept[parents[i]] and (played or values[s] >= enough)


@kernel
def copy_back(trees: Trees, targets: Ints, chosen: Flags, small: State, state: State) -> None:
    """Sets that were not iterated keep their regrets, and count as played that way throughout."""
    for tree in trees:
        state.plan_sum[tree.stop - 1] = small.plan_sum[targets[tree.stop - 1]]
        for b in range(len(tree.blocks) - 1, -1, -1):
            first, count, actions, parents = block_at(tree, b)
            for a in range(actions):
                for i in range(count):
                    s = first + a * count + i
                    if chosen[s]:
                        state.weights[s] = small.weights[targets[s]]
                        state.behaviour[s] = small.behaviour[targets[s]]
                        state.plan_sum[s] = small.plan_sum[targets[s]]
                    else:
                        state.plan_sum[s] = state.plan_sum[parents[i]] * state.behaviour[s]
        realise(tree, state.behaviour, state.plan)
