"""The code behind `generate.py`."""
