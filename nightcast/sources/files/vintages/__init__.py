"""Stage 5, with `vintages = true`: what was published when."""
