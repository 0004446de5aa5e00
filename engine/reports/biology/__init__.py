"""The Biology tab: how the fish live, and what the stock settles to."""
