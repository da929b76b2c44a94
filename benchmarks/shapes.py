"""How often awkward series are forecast rightly, and how often ordinary ones are mistaken for them.

python -m benchmarks.shapes       needs NIGHTCAST_TEST_DATA
"""

import argparse
from collections import Counter

import nightcast
from benchmarks.hard_series import KINDS, case_of, is_right
from benchmarks.panels import TUNING_PANELS, held_out, tuning_panel
from nightcast.information import SHAPES, InformationSet
from nightcast.models.kinds import model_of
from nightcast.models.shapes.prior import PriorAdjustments
from nightcast.models.shapes.regular_gaps import RegularGaps

# Not those of the tests, or those that the rules were worked out on.
SEEDS = range(1000, 1050)


def passes(kind: str, seed: int) -> bool:
    case = case_of(kind, seed)
    return is_right(kind, nightcast.forecast(case.history, **case.keys).table, case.later)


def shapes_found(known: InformationSet, horizon: int) -> list[str]:
    has_gaps = RegularGaps.ahead(known, horizon).note is not None
    return PriorAdjustments.of(model_of("auto"), known).names + ["regular_gaps"] * has_gaps


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    for kind in KINDS:
        print(f"{kind:24}{sum(passes(kind, seed) for seed in SEEDS)} of {len(SEEDS)} right")
    cases = [c for name in (*TUNING_PANELS, "recent_macro") for c in held_out(tuning_panel(name))]
    found = Counter(
        shape
        for series, later in cases
        for shape in shapes_found(InformationSet(series), len(later))
    )
    for shape in SHAPES:
        print(f"{shape:24}{found[shape]} of {len(cases):,} ordinary series")


if __name__ == "__main__":
    main()
