"""Stage 1: bytes become grids of text cells. `detect` is the way in."""
