"""Stage 2: a grid becomes dated rows under named columns. `table` is the way in."""
