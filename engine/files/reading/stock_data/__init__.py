"""Reading samples and catches: each column gets a role, and what is in doubt is asked."""
