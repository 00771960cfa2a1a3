"""From a game to a form, with one module or subpackage for each route."""
