"""No-limit hold'em endgames as OpenSpiel games. Importing `game` registers `rm_holdem`."""
