"""Other solvers on the same cases. Each one's module has `solve(model, seconds)`, for a walk."""
