"""The transformer simulator: circuit solver, instruments and scenarios."""
