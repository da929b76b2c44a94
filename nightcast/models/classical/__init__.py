"""The classical model: a polynomial trend, a fixed season and a stationary cycle."""
