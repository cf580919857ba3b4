"""The contract between the protection process and the station process.

Samples, meters and status changes go through shared memory (`layout`, `writer`, `reader`). Health and
commands go through a socket (`messages`). `supervisor` starts the station process and keeps it running.
"""
