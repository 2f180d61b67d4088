"""How much one packet holds."""

MAX_PAYLOAD = 65_535


def check_payload_size(size: int) -> None:
    """Raise ValueError unless a packet can hold that many bytes."""
    if not 1 <= size <= MAX_PAYLOAD:
        raise ValueError(f"a packet must hold 1 to {MAX_PAYLOAD:,} bytes, not {size:,}")
