"""The default model: a combination of the others, with calibrated intervals."""
