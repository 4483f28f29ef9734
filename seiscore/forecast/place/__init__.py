"""Where aftershocks will strike."""
