"""The games that are built without a walk. Each runs once, in a process of its own."""

import warnings

from absl import flags

import rm_openspiel as rm
from benchmarks.timing import RIVER, SOLVE, TURN, afresh, medians, peak_bytes, process, seconds
from rm_openspiel.cli.printing.terminal import print_table
from rm_openspiel.digits import duration, value_text

ENDGAMES = flags.DEFINE_string("endgames", None, "A folder with Libratus's subgame1.txt to 3.")

# Each game with its target, in payoffs. In poker that is 0.1% of the pot, or 0.001% for subgame3.
_GAMES = {
    "River": (RIVER, 0.5),
    "Turn": (TURN, 4.78),
    "phantom_ttt": ("phantom_ttt", 1e-4),
    "dark_hex": ("dark_hex", 1e-4),
    "Liar's dice 2x5": ("liars_dice(numdice=2,dice_sides=5)", 1e-4),
}
_GOOFSPIEL = {
    "Goofspiel 6, shuffled": ("goofspiel(num_cards=6,imp_info=True)", 1e-4),
    "Goofspiel 7": ("goofspiel(num_cards=7,imp_info=True,points_order=descending)", 1e-4),
    "Goofspiel 8": ("goofspiel(num_cards=8,imp_info=True,points_order=descending)", 1e-3),
}
_ENDGAMES = {"subgame3": 0.005, "subgame2": 4.78, "subgame1": 0.5}


def solving(repeats: int) -> None:
    """Building, scoring and solving; and the river to 0.1% of the pot as a whole process."""
    games = dict(_GAMES)
    if ENDGAMES.value:
        games |= {
            name: (f"{ENDGAMES.value}/{name}.txt", target) for name, target in _ENDGAMES.items()
        }
    else:
        print("Skipped: the Libratus endgames, which need --endgames.")
    _print_tables(games, repeats)

    trial = {"": lambda: process([*SOLVE, f"--game={RIVER}", "--target=0.5"]).seconds}
    print(f"solve.py on the river: {duration(medians(trial, repeats)[''])}")


def goofspiel(repeats: int) -> None:
    """Building, scoring and solving Goofspiel with hidden bids."""
    _print_tables(_GOOFSPIEL, repeats)


def _print_tables(games: dict[str, tuple[str, float]], repeats: int) -> None:
    uniform, solved = [], []
    for name, (spec, target) in games.items():
        first, second = afresh(_measure, spec, target, repeats)
        uniform.append([name, *first])
        solved.append([name, *second])
    header = ["Game", "Histories", "Sequences", "Build", "Memory", "Score", "Uniform play's value"]
    print_table([*header, "Best responses", "Exploitability"], uniform)
    print_table(["Game", "Target", "Iterations", "Solving", "In all", "Memory", "Value"], solved)


def _measure(spec: str, target: float, repeats: int) -> tuple[list[str], list[str]]:
    warnings.filterwarnings("ignore", "Dark Hex is solved", rm.GameWarning)
    form = rm.to_sequence_form(spec)
    built = [f"{form.histories:,}", f"{sum(form.shape):,}", duration(form.walk_seconds), _peak()]
    uniform = rm.evaluate(form)
    policy = rm.CFRSolver(form).current_policy()
    score = medians({"": lambda: seconds(lambda: rm.evaluate(form, policy))}, repeats)[""]
    best = ", ".join(f"{value:.12g}" for value in uniform.best_response_values)
    figures = [duration(score), f"{uniform.values[0]:.12g}", best, f"{uniform.exploitability:.10g}"]
    policy = uniform = None  # type: ignore[assignment]  # Their memory is not the solve's.

    results: list[rm.Result] = []
    whole = seconds(lambda: results.append(rm.solve(form, target=target)))
    result = results[0]
    if not (result.converged and result.value_bounds):
        raise RuntimeError(f"{result.game} reached only {result.exploitability:g}.")
    goal = f"{target:g}{form.in_proportion(target)}"
    times = duration(result.seconds), duration(form.walk_seconds + whole)
    run = [goal, f"{result.iterations:,}", *times, _peak(), value_text(*result.value_bounds)]
    return built + figures, run


def _peak() -> str:
    return f"{peak_bytes() / 1e9:.1f} GB"
