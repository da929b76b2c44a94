"""Chronos-2, a pretrained model, which needs the `chronos` extra."""
