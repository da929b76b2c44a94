"""Writes small data files and reads them back."""

import io
import zipfile

import numpy as np
import pytest
import xlsxwriter

from nightcast.config.files import FileSource
from nightcast.errors import DataError
from nightcast.sources.files.read import account, read_file


def lines(*rows):
    return "\n".join(rows) + "\n"


def table(text):
    """Lines from one string, in which "|" ends a line."""
    return lines(*text.split("|"))


def monthly(values, header="date,sales", delimiter=","):
    """A table of these value texts, from January 2020 on."""
    months = np.datetime64("2020-01") + np.arange(len(values))
    rows = [f"{month}-01{delimiter}{value}" for month, value in zip(months, values, strict=True)]
    return lines(header.replace(",", delimiter), *rows)


def dated(dates, header="date,sales"):
    """A table of these date texts, with the values 10.5, 11.5, ..."""
    return lines(header, *(f'"{date}",{10.5 + index}' for index, date in enumerate(dates)))


def workbook(hidden=(), merged=(), **sheets):
    """An xlsx file with these rows, from cell B2 on. `merged` are ranges such as "C2:D2"."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "mmm-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for cells in merged:
                sheet.merge_range(cells, "")
            for index, row in enumerate(rows):
                sheet.write_row(index + 1, 1, row)
            if name in hidden:
                sheet.hide()
    return file.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def outline(series):
    """The frequency, first date and values, with None for a gap."""
    values = [None if np.isnan(value) else value for value in series.values.tolist()]
    return series.frequency, str(series.dates[0]), values


class Files:
    """Reads text or bytes through a real file. Keywords are keys of the file source."""

    def __init__(self, folder):
        self.path = folder / "data.csv"

    def source(self, content, **keys):
        self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        return FileSource(path=self.path, **keys)

    def one(self, content, **keys):
        (pulled,) = read_file(self.source(content, **keys))
        return pulled

    def outline(self, content, **keys):
        return outline(self.one(content, **keys).series)

    def values(self, content, **keys):
        return self.outline(content, **keys)[2]

    def all(self, content, **keys):
        """Each series' values by name, or the reason why it is unreadable."""
        return {
            result.name: getattr(result, "message", None) or outline(result.series)[2]
            for result in read_file(self.source(content, column="*", **keys))
        }

    def account(self, content, **keys):
        source = self.source(content, column="*", **keys)
        return account(source, read_file(source))

    def refusal(self, content, **keys):
        with pytest.raises(DataError) as caught:
            read_file(self.source(content, **keys))
        return str(caught.value)
