"""How much a file may hold."""

from seiscore.errors import CatalogError

MAX_BYTES = 1_000_000_000
MAX_EVENTS = 5_000_000


class CatalogTooLargeError(CatalogError):
    """A file past the limit on its size or on its events."""


def check_size(size_bytes: int) -> None:
    """Refuse content that is too large once unpacked."""
    if size_bytes > MAX_BYTES:
        raise CatalogTooLargeError(
            f"The content is over the limit of {MAX_BYTES / 1e6:,.0f} MB; cut it to a region or a period."
        )


def check_count(events: int) -> None:
    """Refuse too many events."""
    if events > MAX_EVENTS:
        raise CatalogTooLargeError(
            f"The file is over the limit of {MAX_EVENTS:,} events; cut it to a region or a period."
        )
