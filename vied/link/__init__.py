"""Ethernet links: a raw socket, or a virtual link that needs no privileges."""
