"""The flags that cut a long catalogue to some years."""

import argparse


def add_years(parser: argparse._ActionsContainer) -> None:
    """Add --from and --to, as `first_year` and `last_year`."""
    parser.add_argument("--from", dest="first_year", type=int, metavar="YEAR", help="the first year to use")
    parser.add_argument("--to", dest="last_year", type=int, metavar="YEAR", help="the last year to use")
