"""What each fit to data shows and offers."""
