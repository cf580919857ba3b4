"""Campaigns: many seeded cases against the relay, as tables and checks."""
