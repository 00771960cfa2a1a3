"""From whatever a user passes to a game, a form or a policy."""
