"""Ensembles of simulations: comparisons, sweeps, sensitivity, and the paper's replication."""
