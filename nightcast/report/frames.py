"""Picks rows of the views' data frames, several times quicker than pandas' own masks."""

import numpy as np
import pandas as pd


def where(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """The rows that have these values in these columns."""
    matches = [frame[column].to_numpy() == value for column, value in wanted.items()]
    return frame.take(np.flatnonzero(np.logical_and.reduce(matches)))
