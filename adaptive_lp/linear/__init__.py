"""One LP solve: presolve, the choice of route, restore, verify and retry."""
