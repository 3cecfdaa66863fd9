"""Reads a USD stage through Pixar's `pxr`, and writes it out as Scrim's nodes."""
