"""The Compare tab: scenarios side by side, in the long run and in the closed loop."""
