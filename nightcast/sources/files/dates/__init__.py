"""How a whole column of dates is read. `column` is the way in."""
