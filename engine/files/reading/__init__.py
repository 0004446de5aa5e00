"""The one reader behind every import and paste."""
