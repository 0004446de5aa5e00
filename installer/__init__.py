"""Set-up for developers, and the installers for users."""
