"""What the scripts that measure campaigns share."""
