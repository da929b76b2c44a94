"""Calendar effects, outliers and events, as regressors that the data must support."""
