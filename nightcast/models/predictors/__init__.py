"""Regression on other series, with ARIMA errors, and on their forecasts where they run out."""
