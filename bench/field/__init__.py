"""The suites and trials of the wider model: energy, loads, the clock, lines and areas."""
