"""Yield, reference points and the search for a good rule."""
