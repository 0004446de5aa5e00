"""The Fishing tab: what one scenario's rule yields and leaves."""
