"""Many fits at once: backtests, tuning, the paper's evaluation and rankings."""
