"""Sizes past which input is refused at once, where it would otherwise exhaust time or memory."""

MAX_FILE_BYTES = 1_000_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000
MAX_CATEGORIES = 100_000
MAX_PREDICTOR_PAIRS = 50_000
MAX_INTERVALS = 1_000
MAX_LOWESS_ITERATIONS = 1_000
MAX_MODEL_BYTES = 1_000_000_000
MAX_JSON_NESTING = 100

# Node ids double with each level; at this depth they are still exact in any JSON reader.
MAX_DEPTH = 50

# Standard errors of squared errors take fourth powers of a response, which must stay in range.
MAX_MAGNITUDE = 1e60
MIN_SPREAD = 1e-60
