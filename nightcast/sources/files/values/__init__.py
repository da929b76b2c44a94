"""Stage 4: the cells of a series become numbers. `column` is the way in."""
