"""From a real log to a config: direct estimates, then calibration and its scorecard."""
