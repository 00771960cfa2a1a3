"""What tables are made of: grids of cells, payoffs, labels, and the options for reading them."""
