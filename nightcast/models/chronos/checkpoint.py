"""Loads and runs a checkpoint. Nothing else imports PyTorch, and this does so only when asked."""

from functools import lru_cache
from typing import Any

import numpy as np

from nightcast.arrays import Floats
from nightcast.errors import SourceError


def quantiles_from(checkpoint: str, values: Floats, horizon: int) -> tuple[Floats, Floats]:
    """The checkpoint's probabilities, and a row of quantiles for each. A gap is NaN."""
    pipeline = _loaded(checkpoint)
    # It works in single precision, which large levels and small units would exhaust.
    centre, spread = np.nanmean(values), np.nanstd(values) or 1.0
    context = ((values - centre) / spread).astype(np.float32)
    [quantiles] = pipeline.predict([context], prediction_length=horizon)
    return np.array(pipeline.quantiles), centre + spread * quantiles[0].double().numpy()


@lru_cache(maxsize=2)
def _loaded(checkpoint: str) -> Any:
    try:
        from chronos import Chronos2Pipeline
        from transformers.utils import logging

        logging.disable_progress_bar()
        return Chronos2Pipeline.from_pretrained(checkpoint)
    except Exception as error:  # of many types, and none is grounds for a fallback
        cause = str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
        raise SourceError(
            f'cannot load the checkpoint "{checkpoint}": {cause}. '
            "Check its name and the connection, or set checkpoint to a folder that holds it."
        ) from error
