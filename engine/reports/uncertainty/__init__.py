"""The Uncertainty tab: sensitivity, intervals and sweeps."""
