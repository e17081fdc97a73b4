"""Exact algebra on FLINT. It knows no epidemiology."""
