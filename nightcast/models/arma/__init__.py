"""The compiled ARMA kernel: exact likelihood, search and filtering."""
