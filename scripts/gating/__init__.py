"""The parts of `scripts/gate.py`."""
