"""COMTRADE (IEEE C37.111): read as relays write it, written as the 2013 revision."""

from vied.records.comtrade.files import is_comtrade
from vied.records.comtrade.read import read_comtrade
from vied.records.comtrade.write import encode_comtrade, write_comtrade

__all__ = ["encode_comtrade", "is_comtrade", "read_comtrade", "write_comtrade"]
