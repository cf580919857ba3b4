"""COMTRADE records and packet captures."""
