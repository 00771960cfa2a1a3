"""The route for any game tree: visit every history once."""

from rm_openspiel.games.walked.form import WalkProgress, walked_form
from rm_openspiel.games.walked.rebuilding import Rebuilt, rebuilt_handle, unpack
from rm_openspiel.games.walked.size import too_big

__all__ = ["Rebuilt", "WalkProgress", "rebuilt_handle", "too_big", "unpack", "walked_form"]
