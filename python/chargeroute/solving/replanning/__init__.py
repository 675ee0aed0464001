"""What `replan` makes of a report: the work that is done, the robots' state, and the ground."""
