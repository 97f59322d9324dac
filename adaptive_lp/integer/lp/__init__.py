"""The relaxation of a node, and the proofs that it gives."""
