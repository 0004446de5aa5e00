"""Where the stock stands and what to do: the Overview, and the first page of a report."""
