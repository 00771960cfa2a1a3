"""Loads a table as a user would: reading what comes back, and following its advice."""

import ast
import re
import warnings

import rm_openspiel as rm


def attempt(path, **options):
    """The payoffs, or None if the file is refused, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", rm.GameWarning)
        try:
            payoffs = rm.load_game(path, **options).row_utilities().tolist()
        except rm.GameError as error:
            return None, str(error)
    return payoffs, " ".join(str(warning.message) for warning in caught)


def remedies(message):
    """Each option that a message names: as a flag, and as arguments for `load_game`."""
    found = re.findall(r"(--\S+) \(load_game: (\w+)=(\S+?)\)", message)
    return [(flag, {name: ast.literal_eval(value)}) for flag, name, value in found]


def outcomes(path, **options):
    """Every matrix that comes of following the advice, as far as it goes."""
    payoffs, message = attempt(path, **options)
    further = [more for _, more in remedies(message) if not more.keys() & options.keys()]
    if payoffs is not None and not further:
        yield payoffs
    for more in further:
        yield from outcomes(path, **options, **more)
