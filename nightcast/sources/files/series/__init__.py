"""Stage 3: a table is cut into series, each named and described. `cut` is the way in."""
