"""Shapes that no model should meet raw: each is taken out before the fit, and put back after."""
