"""Prefect flows, the server that they run on, and the schedule."""
