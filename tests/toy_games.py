"""Python games written as nested tuples, as a user of OpenSpiel might define one."""

import random

import pyspiel

Type = pyspiel.GameType


def move(player, key, *children):
    return player, key, children


def chance(probabilities, *children):
    return int(pyspiel.PlayerId.CHANCE), probabilities, children


def game_type(name="toy", **changes):
    fields = {
        "short_name": name,
        "long_name": name,
        "dynamics": Type.Dynamics.SEQUENTIAL,
        "chance_mode": Type.ChanceMode.EXPLICIT_STOCHASTIC,
        "information": Type.Information.IMPERFECT_INFORMATION,
        "utility": Type.Utility.ZERO_SUM,
        "reward_model": Type.RewardModel.TERMINAL,
        "max_num_players": 4,
        "min_num_players": 1,
        "provides_information_state_string": True,
        "provides_information_state_tensor": False,
        "provides_observation_string": False,
        "provides_observation_tensor": False,
    }
    return Type(**(fields | changes))


class ToyGame(pyspiel.Game):
    """A leaf is player 0's payoff, or a list of every player's."""

    def __init__(self, root, players=2, **changes):
        info = pyspiel.GameInfo(
            num_distinct_actions=5,
            max_chance_outcomes=4,
            num_players=players,
            min_utility=-100.0,
            max_utility=100.0,
            utility_sum=0.0,
            max_game_length=10_000,
        )
        super().__init__(game_type(**changes), info, {})
        self.root = Shared(root)

    def new_initial_state(self):
        return ToyState(self)

    def make_py_observer(self, iig_obs_type=None, params=None):
        return ToyObserver()


class ToyObserver:
    def __init__(self):
        self.tensor, self.dict = None, {}

    def set_from(self, state, player):
        pass

    def string_from(self, state, player):
        return state.information_state_string(player)


class Shared:
    """Keeps OpenSpiel's deep copies of a state from copying the whole tree."""

    def __init__(self, node):
        self.node = node

    def __deepcopy__(self, _):
        return self


class ToyState(pyspiel.State):
    def __init__(self, game):
        super().__init__(game)
        self.at = game.root

    def is_terminal(self):
        return not isinstance(self.at.node, tuple)

    def current_player(self):
        return pyspiel.PlayerId.TERMINAL if self.is_terminal() else self.at.node[0]

    def _legal_actions(self, player):
        return list(range(len(self.at.node[2])))

    def chance_outcomes(self):
        return list(enumerate(self.at.node[1]))

    def _apply_action(self, action):
        self.at = Shared(self.at.node[2][action])

    def _action_to_string(self, player, action):
        return "abcde"[action]

    def information_state_string(self, player=None):
        return self.at.node[1] if self.current_player() >= 0 else ""

    def returns(self):
        leaf = self.at.node if self.is_terminal() else [0] * self.num_players()
        return leaf if isinstance(leaf, list) else [leaf, -leaf]

    def __str__(self):
        return self.history_str()


def random_tree(seed, depth=4, players=None):
    """A tree with perfect recall, hidden moves, forced moves and chance anywhere.

    It is zero-sum, unless the number of players is given.
    """
    rng, seats = random.Random(seed), range(players or 2)

    def grow(views, depth):
        if depth == 0 or rng.random() < 0.1:
            return [rng.uniform(-5, 5) for _ in seats] if players else float(rng.randint(-5, 5))
        player = rng.choice([*seats, *seats, None])
        key = None if player is None else f"{player}:{views[player]}"
        width = random.Random(f"{seed}{key}").choice([1, 2, 2, 3]) if key else rng.randint(1, 3)
        seen = [player == watcher or rng.random() < 0.3 for watcher in seats]
        children = [
            grow(
                [
                    view + (f"{player}{action}," if sees else "")
                    for view, sees in zip(views, seen, strict=True)
                ],
                depth - 1,
            )
            for action in range(width)
        ]
        if key:
            return move(player, key, *children)
        weights = [1] + [rng.randint(0, 3) for _ in children[1:]]
        return chance([weight / sum(weights) for weight in weights], *children)

    return grow([""] * len(seats), depth)


class RegisteredPennies(ToyGame):
    """OpenSpiel needs a class: freeing a registered function crashes Python as it exits."""

    def __init__(self, params=None):
        super().__init__(pennies(), name="my_pennies")


def pennies(first="first", second="second"):
    """Biased matching pennies: the value is 0.2, and both play their first action 0.4."""
    return move(0, first, move(1, second, 2, -1), move(1, second, -1, 1))
