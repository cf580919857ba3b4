"""Lab tools: replay, inspect, latency, campaigns and their reports."""
