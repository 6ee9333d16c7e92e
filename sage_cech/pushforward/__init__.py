"""Direct images and spectral sequences, both read off the transferred complex."""
