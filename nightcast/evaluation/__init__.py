"""Rolling origins, scores and tests, and the tables made from them."""
