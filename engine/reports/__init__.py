"""Results described once, as plain data, for the window, the exports and the command line."""
