"""From the chosen columns and rows to `FailureData`."""
