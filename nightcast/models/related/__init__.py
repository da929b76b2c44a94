"""Forecasting from other series: a mixed-frequency Bayesian VAR, alone or as a part of `auto`."""
