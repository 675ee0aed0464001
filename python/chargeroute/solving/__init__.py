"""From a problem to a plan: solve, replan, site, methods, bounds and reasons for no plan.

It imports `plan` and below, and knows no format of tasks or missions.
"""
