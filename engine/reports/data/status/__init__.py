"""Where the stock stands: each route from data to an answer, and the answer on top."""
