"""The largest inputs that FishGUI accepts."""

MAX_CLASSES = 2_000
# For analyses that solve the model anew for each of many values.
MAX_CLASSES_VARIED = 400
MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_NESTING = 32
MAX_DRAWS = 1_000_000
MAX_YEARS = 10_000
