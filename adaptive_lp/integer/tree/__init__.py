"""The search: open nodes, the choice of a branch, and the node loop."""
