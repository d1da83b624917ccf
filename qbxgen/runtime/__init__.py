"""Devices, compiled programs and their launches."""
