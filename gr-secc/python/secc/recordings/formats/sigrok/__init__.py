"""The sessions that PulseView and sigrok-cli save."""
