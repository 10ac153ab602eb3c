"""The published estimates and the three panels, from their files or else from stand-ins."""
