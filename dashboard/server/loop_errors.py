"""Which of the event loop's errors reach the server's log."""

from asyncio import AbstractEventLoop
from typing import Any

from tornado.websocket import WebSocketClosedError


def report(loop: AbstractEventLoop, context: dict[str, Any]) -> None:
    """Log an error that nothing caught, unless it only says that a visitor has left.

    Panel writes a message in parts, and abandons the earlier ones if the tab closes between two of them.
    """
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)
