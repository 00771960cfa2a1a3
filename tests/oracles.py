"""Answers worked out without the package, and games to ask about."""

import csv
from pathlib import Path

import numpy as np
import pyspiel
from open_spiel.python import policy as policy_lib
from scipy.optimize import linprog

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"

with open(DATA / "games.tsv", encoding="utf-8") as table:
    _ROWS = list(csv.DictReader(table, delimiter="\t"))
GAMES = {row["name"]: row["game"] for row in _ROWS}
VALUES = {row["name"]: float(row["value"]) for row in _ROWS if row["value"]}

PAPER_3X3 = -np.array([[3.0, 0, -3], [0, 3, -4], [0, 0, 1]])


def random_matrix(seed, shape=(10, 15)):
    return np.random.default_rng(seed).normal(size=shape)


def matrix_exploitability(matrix, x, y):
    return ((matrix @ y).max() - (x @ matrix).min()) / 2


def matrix_value(matrix):
    """Maximises v subject to xᵀA ≥ v."""
    rows, columns = matrix.shape
    solution = linprog(
        np.append(np.zeros(rows), -1),
        A_ub=np.column_stack([-matrix.T, np.ones(columns)]),
        b_ub=np.zeros(columns),
        A_eq=[np.append(np.ones(rows), 0)],
        b_eq=[1],
        bounds=[(0, None)] * rows + [(None, None)],
    )
    return -solution.fun


def tree_value(game):
    """The sequence-form linear program of a small game with perfect recall."""
    sets, leaves = ({}, {}), []

    def visit(state, sequences, chance):
        if state.is_terminal():
            leaves.append((*sequences, chance * state.returns()[0]))
        elif state.is_chance_node():
            for action, probability in state.chance_outcomes():
                visit(state.child(action), sequences, chance * probability)
        else:
            player, key = state.current_player(), state.information_state_string()
            sets[player][key] = sequences[player], state.legal_actions()
            for action in state.legal_actions():
                mine = list(sequences)
                mine[player] = key, action
                visit(state.child(action), mine, chance)

    def flow_constraints(own):
        names = [None] + [(key, a) for key, (_, actions) in own.items() for a in actions]
        index = {name: number for number, name in enumerate(names)}
        flow = np.zeros((len(own) + 1, len(names)))
        flow[0, 0] = 1
        for row, (key, (parent, actions)) in enumerate(own.items(), 1):
            flow[row, index[parent]] = -1
            flow[row, [index[key, action] for action in actions]] = 1
        return index, flow

    visit(game.new_initial_state(), [None, None], 1.0)
    (rows, mine), (columns, theirs) = map(flow_constraints, sets)
    payoffs = np.zeros((len(rows), len(columns)))
    for row, column, payoff in leaves:
        payoffs[rows[row], columns[column]] += payoff
    solution = linprog(
        -np.eye(len(rows) + len(theirs))[len(rows)],
        A_ub=np.hstack([-payoffs.T, theirs.T]),
        b_ub=np.zeros(len(columns)),
        A_eq=np.hstack([mine, np.zeros((len(mine), len(theirs)))]),
        b_eq=np.eye(len(mine))[0],
        bounds=[(0, None)] * len(rows) + [(None, None)] * len(theirs),
    )
    return -solution.fun


def openspiel_exploitability(game, policy):
    return pyspiel.nash_conv(game, policy_lib.python_policy_to_pyspiel_policy(policy)) / 2


def state_after(game, history):
    state = game.new_initial_state()
    for action in history:
        state.apply_action(action)
    return state
