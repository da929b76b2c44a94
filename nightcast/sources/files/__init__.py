"""Reads series from data files as people save them. `read` is the way in, by way of a `cache`.

`contents` runs the stages:

1. `formats`: an archive is unpacked, and each file becomes a `grid` of text cells for each sheet.
2. `tables`: a grid's dates, data rows and header are found.
3. `series`: the table is cut into series, with what the file says of each.
4. `entry`: each series' values are read and put on a calendar.
5. `vintages`: if they are asked for, a series' vintages become its history.
6. `names`: each series gets a name of its own.

`dates` and `values` read whole columns, and `headings` knows the words. A spelling is decided
from a whole column, and what stays in doubt is refused.
"""
