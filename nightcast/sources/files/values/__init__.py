"""Numbers: how one is written, and how a whole column is read. `column` is the way in."""
