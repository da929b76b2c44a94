"""A section on the workings of each model but the yardsticks. The unpublished are folded."""

from collections.abc import Callable, Sequence

from nightcast.phrases import counted
from nightcast.report import wording
from nightcast.report.blocks import Block, Remark, Section, section
from nightcast.report.sections import components, estimates, grids, long_run, residuals
from nightcast.report.sections.fitted import Fitted
from nightcast.report.subject import Subject


def model_sections(subject: Subject) -> list[Section]:
    return [
        _section(Fitted(subject, name))
        for name, fit in subject.fits.items()
        if fit.status == "ok"
        and (fit.is_published or not (fit.is_benchmark or name == subject.alone))
    ]


def _section(model: Fitted) -> Section:
    fit = model.subject.fits[model.name]
    intro = f"Fitted to all {counted(fit.n, 'value')}: {fit.specification}."
    if note := wording.text(fit.note):
        intro += f" {'This is a fallback' if fit.is_fallback else 'Note'}: {note.rstrip('.')}."
    return section(
        f"Inside {model.name}",
        intro,
        [estimates.members(model), *components.parts(model), residuals.over_time(model)],
        residuals.correlograms(model),
        _recomputed("trend candidates' residuals", lambda: residuals.by_trend(model)),
        grids.heat_maps(model),
        [grids.rivals(model), *_recomputed("long-run view", lambda: [long_run.settling(model)])],
        [estimates.coefficients(model), estimates.effects(model)],
        is_folded=not fit.is_published,
    )


def _recomputed(name: str, draw: Callable[[], Sequence[Block | None]]) -> Sequence[Block | None]:
    """These charts do arithmetic of their own, whose breakdown must not cost the whole report."""
    try:
        return draw()
    except (ArithmeticError, ValueError) as error:
        return [Remark(f"No {name}", f"The calculation failed: {error}")]
