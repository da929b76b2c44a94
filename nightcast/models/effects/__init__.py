"""Calendar effects, outliers and events, as regressors that must earn their place."""
