"""The compiled kernel: sparse polynomial matrices, the transfer, and cancellation of units."""
