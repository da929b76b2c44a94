"""Exponential smoothing in state-space form, with damped trends and multiplicative forms."""
