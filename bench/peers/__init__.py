"""Other solvers on the same cases. Each module has `solve(model, seconds)`, which gives a walk."""
