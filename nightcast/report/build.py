"""Writes the report: an overview, and a page for each series."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from nightcast.digest.content import Digest
from nightcast.report.filenames import page_names
from nightcast.report.folder import replace_report
from nightcast.report.markup import plain, prose
from nightcast.report.morning import opening_digest
from nightcast.report.pages import Summary, describe
from nightcast.report.payload import Payload
from nightcast.storage.reading import SeriesReader, open_reader
from nightcast.version import __version__

_INDEX = "index.html"
_ASSETS = {
    "plotly.js": ("plotly", "package_data/plotly.min.js"),
    "report.css": ("nightcast.report", "static/report.css"),
    "overview.css": ("nightcast.report", "static/overview.css"),
    "series.css": ("nightcast.report", "static/series.css"),
    "overview.js": ("nightcast.report", "static/overview.js"),
    "charts.js": ("nightcast.report", "static/charts.js"),
    "router.js": ("nightcast.report", "static/router.js"),
}


def build_report(
    database: Path, folder: Path, series_ids: Sequence[str] = (), *, is_single_file: bool = False
) -> Path:
    """Write or refresh the report on `series_ids`, or on every series, and return its entry page.

    Raises NightcastError, and leaves any earlier report as it was, if that cannot be done.
    """
    with open_reader(database, series_ids) as reader:
        site = _Site(reader, opening_digest(database, series_ids))
        replace_report(folder, site.single_file() if is_single_file else site.files())
    return folder / _INDEX


class _Site:
    def __init__(self, reader: SeriesReader, digest: Digest) -> None:
        self._digest = digest
        self._reader = reader
        self._names = page_names(reader.series_ids)
        self._assets = {
            name: resources.files(package).joinpath(path).read_text("utf-8")
            for name, (package, path) in _ASSETS.items()
        }
        self._templates = Environment(
            loader=PackageLoader("nightcast.report"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.filters.update(prose=prose, plain=plain)
        self._templates.globals.update(run=reader.last_run, version=__version__, names=self._names)

    def files(self) -> Iterator[tuple[str, str]]:
        """Each file's path and text. A file comes after all those that it refers to."""
        paths = {name: _asset_path(name, text) for name, text in self._assets.items()}
        del paths["router.js"]
        yield from ((path, self._assets[name]) for name, path in paths.items())
        summaries = []
        for summary, html in self._pages("series_page.html", assets=paths):
            summaries.append(summary)
            yield f"series/{self._names[summary.series_id]}.html", html
        yield _INDEX, self._overview("overview_page.html", summaries, assets=paths)

    def single_file(self) -> Iterator[tuple[str, str]]:
        pages = dict(self._pages("series_inline.html"))
        context = {"assets": self._assets, "pages": pages.values()}
        yield _INDEX, self._overview("single_file.html", list(pages), **context)

    def _pages(self, template: str, **context: Any) -> Iterator[tuple[Summary, str]]:
        last_run_id = self._reader.last_run.run_id if self._reader.last_run else 0
        for series in self._reader:
            summary, sections = describe(series, last_run_id)
            page = {"summary": summary, "sections": sections, "notes": series.notes}
            sources = {series.source}
            yield (
                summary,
                self._render(template, payload=Payload(), sources=sources, **page, **context),
            )

    def _overview(self, template: str, summaries: list[Summary], **context: Any) -> str:
        return self._render(
            template,
            summaries=sorted(summaries, key=lambda summary: summary.title.casefold()),
            digest=self._digest,
            states=Counter(summary.state for summary in summaries),
            sources={summary.source for summary in summaries},
            **context,
        )

    def _render(self, template: str, **context: Any) -> str:
        return self._templates.get_template(template).render(context)


def _asset_path(name: str, text: str) -> str:
    """Named by content, so that no browser pairs a new page with a script from its cache."""
    stem, suffix = name.split(".")
    return f"assets/{stem}.{hashlib.sha256(text.encode()).hexdigest()[:10]}.{suffix}"
