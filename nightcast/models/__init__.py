"""Forecasting models: arrays in, values out."""
