"""Linear algebra over each kind of ring."""
