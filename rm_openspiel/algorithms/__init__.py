"""Update rules, a file for each kind, and the solver objects that run them."""
