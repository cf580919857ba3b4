"""Ethernet, BER, SV and GOOSE: bytes in, values out, no I/O."""
