"""Packet loss and outage against noise."""
