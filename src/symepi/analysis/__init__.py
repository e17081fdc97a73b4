"""Infected compartments, equilibria, R0 and Hurwitz conditions."""
