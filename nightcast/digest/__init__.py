"""The morning digest: what the last runs learned, in words, from the published views alone."""
