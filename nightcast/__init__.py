"""Forecasts of economic series, with intervals that hold."""
