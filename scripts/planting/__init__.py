"""The parts of `scripts/plant.py`."""
