"""Finds things on the report's pages, before they become HTML."""

from nightcast.report.pages import describe
from nightcast.storage.reading import open_reader
from tests.support.nights import rows


def described(database, *wanted):
    with open_reader(database, wanted) as reader:
        return {series.series_id: describe(series, reader.last_run.run_id) for series in reader}


def blocks(pages, series_id, section):
    [found] = [each for each in pages[series_id][1] if each.title == section]
    return {block.title: block for group in found.groups for block in group}


def trace(figure, name):
    """The last of that name: a fan's stem and a band's lower edge come first."""
    return [each for each in figure["data"] if each.get("name") == name][-1]


def column(database, sql):
    return [row[0] for row in rows(database, sql)]


def cells(table, heading):
    return next(each.cells for each in table.columns if each.heading == heading)
