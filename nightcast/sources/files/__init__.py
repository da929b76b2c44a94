"""Reads series from data files as people save them. `read` is the way in.

The steps, in order:

1. `formats` turns bytes into grids of text cells.
2. `table` finds a grid's dates (`date_column`, `dates`), data rows (`rows`) and `header`.
3. `layout` cuts the table into series, by the `roles` of its columns. `census_bulk` does steps
   2 and 3 for one publisher's layout, and `captions` reads title blocks.
4. `contents` turns each series' cells into `numbers` on a calendar; `cache` keeps them.

A spelling is decided from a whole column, and what stays in doubt is refused.
"""
