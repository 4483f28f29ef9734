"""The ways in which a download fails."""

from seiscore.errors import CatalogError


class ServiceError(CatalogError):
    """A service did not give all that was asked of it."""


class UnreachableError(ServiceError):
    """No answer came: there is no network, or the cache alone was allowed and lacks the data."""


class UnknownEventError(ServiceError):
    """The service has no such earthquake, or has deleted it."""


class SlowError(UnreachableError):
    """A service took too long over a request, and may manage a smaller one."""
