"""The Data tab: the stock's status from its data, and the fits to them."""
