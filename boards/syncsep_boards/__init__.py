"""Bitstreams for development boards."""

from syncsep.host.aliases import on_demand

__getattr__, __dir__ = on_demand(__name__)
