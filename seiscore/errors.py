"""The errors that bad input raises. Each message is one sentence that says what to change."""


class SeiscoreError(ValueError):
    """Input that Seiscore cannot work with: the base of every error that bad input raises.

    Its message is one sentence that says what to change.

    Examples
    --------
    >>> import seiscore
    >>> try:
    ...     seiscore.load_sample("atlantis")
    ... except seiscore.SeiscoreError as error:
    ...     print(error)
    There is no sample 'atlantis': choose from ridgecrest, simulated.
    """


class CatalogError(SeiscoreError):
    """A file or a service's answer that cannot be read as a catalogue.

    Examples
    --------
    >>> import seiscore
    >>> seiscore.read_catalog(b"", name="empty.csv")
    Traceback (most recent call last):
    seiscore.errors.CatalogError: empty.csv: The file is empty.
    """


class SettingsError(SeiscoreError):
    """A setting outside its range, or at odds with another.

    Examples
    --------
    >>> import seiscore
    >>> seiscore.Settings(start_days=2, end_days=1)
    Traceback (most recent call last):
    seiscore.errors.SettingsError: Te = 1 days is not after Ts = 2 days: move Te later or Ts earlier.
    """


class TooFewEventsError(SeiscoreError):
    """A selection that holds too few events for what was asked of it.

    Examples
    --------
    >>> import seiscore
    >>> seiscore.select_sequence(seiscore.load_sample().catalog, seiscore.Settings(m0=8))
    Traceback (most recent call last):
    seiscore.errors.TooFewEventsError: Too few events: 0 in the zone reach m0 = 8; lower m0.
    """
