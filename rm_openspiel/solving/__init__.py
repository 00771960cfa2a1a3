"""From a solver to an answer: the driver, `auto`, `solve` and `Result`."""
