"""Regression with seasonal ARIMA errors, with its differencing and orders chosen for it."""
