"""The Matrix tab: the projection matrix and its eigenvalues."""
