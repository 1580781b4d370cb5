"""Any set of gates, run on any source. The front ends and the summaries for CI only show the result."""
