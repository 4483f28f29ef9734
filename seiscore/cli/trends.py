"""`seiscore trends`: fit, scan and assess."""

import argparse
import math
from pathlib import Path
from typing import Any

import pandas as pd

from seiscore.analysis import Analysis
from seiscore.catalog.table import utc
from seiscore.cli.actions import add_actions
from seiscore.cli.backtest import add_scheduler
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.cli.selection import add_depths, add_file, note_catalog, open_file
from seiscore.flags import add_flags, add_read_flags
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.settings import Settings
from seiscore.studies.events import within_region
from seiscore.studies.trends.assessment import (
    NONLINEARITY,
    assess,
    assessed_day,
    precedent_summary,
    precedents_in_words,
)
from seiscore.studies.trends.database import date_of, read_database
from seiscore.studies.trends.null_test import YEAR, in_words, null_test
from seiscore.studies.trends.scan import RADII_KM, STRONG, scan
from seiscore.studies.trends.search import FULL, QUICK
from seiscore.studies.trends.trend import EXPERIMENTAL, NO_TREND, find_trends

_LISTED = 15


def time(text: str) -> pd.Timestamp:
    """An argparse type, whose name is in its complaint."""
    if pd.isna(instant := utc(text)):
        raise ValueError(text)
    return instant


def radii(text: str) -> tuple[float, ...]:
    """Likewise."""
    return tuple(map(float, text.split(",")))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    fit, scanner, assessor = add_actions(
        parser,
        fit=(_fit, "the trends that end at a zone's last event"),
        scan=(_scan, "build a database of precedents, or finish one"),
        assess=(_assess, "the clusters at a date, and whether such clusters beat chance"),
    )
    for own in (fit, scanner):
        add_file(own)
        add_flags(own, Settings, "zone")
        add_depths(own)
        own.add_argument(
            "--m0", type=float, default=-math.inf, metavar="M", help="the smallest magnitude used"
        )
        add_read_flags(own)
    fit.add_argument(
        "--until", type=time, metavar="TIME", help="fit up to this UTC time; later events test the band"
    )
    add = scanner.add_argument
    add("--database", type=Path, required=True, metavar="FILE", help="the SQLite file to write")
    add("--radii", type=radii, default=RADII_KM, metavar="KM,KM", help="default 7.5,15,30,60,150,300")
    add(
        "--strong",
        type=float,
        default=STRONG,
        metavar="M",
        help=f"a precedent's least magnitude (default {STRONG:g})",
    )
    add("--full", action="store_true", help="try every window on all its events, which is far slower")
    add_scheduler(scanner)
    add = assessor.add_argument
    add("database", type=Path, metavar="DATABASE", help="a finished scan")
    add("--date", type=time, metavar="DATE", help="default: just after the last event")
    add(
        "--nonlinearity",
        type=float,
        default=NONLINEARITY,
        metavar="L",
        help=f"a precedent's least predicted nonlinearity (default {NONLINEARITY})",
    )
    add("--null-test", action="store_true", help="also score the clusters of earlier dates")
    add("--step", type=float, default=YEAR, metavar="DAYS", help="between those dates (default a year)")


def _events(args: argparse.Namespace) -> tuple[Analysis, pd.DataFrame]:
    analysis = open_file(args)
    events = analysis.catalog.events
    return analysis, within_region(
        events[events["magnitude"] >= args.m0 - TOLERANCE], args.zone, args.min_depth_km, args.max_depth_km
    )


def _fit(args: argparse.Namespace) -> None:
    analysis, events = _events(args)
    trends = [trend.to_json() for trend in find_trends(events, args.until)]
    note_catalog(analysis)
    note(EXPERIMENTAL if trends else NO_TREND)
    if args.json:
        print_json({"experimental": True, "trends": trends})
    else:
        columns = {
            "Kind": "kind",
            "Family": "family",
            "α": "alpha",
            "k": "k",
            "K_reg": "k_reg",
            "Events": "events",
        }
        print_table(
            [
                {title: f"{own[key]:.3g}" if key == "k" else own[key] for title, key in columns.items()}
                | {"From": own["start"][:16], "Chosen as": ", ".join(own["variants"])}
                for own in trends
            ]
        )


def _print_summary(summary: dict[str, Any]) -> None:
    print(precedents_in_words(summary))


def _scan(args: argparse.Namespace) -> None:
    analysis, events = _events(args)
    with progress_bar("Scanning") as progress:
        scan(
            events,
            args.database,
            args.radii,
            args.strong,
            FULL if args.full else QUICK,
            args.scheduler,
            progress,
        )
    database = read_database(args.database, args.database.name)
    summary = {"events": len(events), "activations": len(database.trends)} | precedent_summary(database)
    note_catalog(analysis)
    note(EXPERIMENTAL)
    (print_json if args.json else _print_summary)({"experimental": True} | summary)


def _print_assessment(report: dict[str, Any]) -> None:
    _print_summary(report)
    print(f"{len(report['clusters']):,} clusters on {report['date']}, the largest first:\n")
    print_table(
        [
            {
                name.capitalize().replace("_km", " (km)"): own[name]
                for name in ("latitude", "longitude", "depth_km")
            }
            | {"Extrapolations": own["extrapolations"], "Estimated": own["estimated_date"]}
            | {"Precedent": "M{magnitude:.1f}, {date}".format(**own["precedent"])}
            for own in report["clusters"][:_LISTED]
        ]
    )
    if test := report["null_test"]:
        print(f"\n{in_words(test)} {test['verdict']}")


def _assess(args: argparse.Namespace) -> None:
    database = read_database(args.database, args.database.name)
    day = assessed_day(database, args.date)
    clusters = [cluster.to_json(database) for cluster in assess(database, day, args.nonlinearity).clusters]
    with progress_bar("The null test") as progress:
        test = null_test(database, day, args.step, args.nonlinearity, progress) if args.null_test else None
    report = {"experimental": True, "date": date_of(day)} | precedent_summary(database, day)
    note(EXPERIMENTAL)
    (print_json if args.json else _print_assessment)(report | {"clusters": clusters, "null_test": test})


def run(args: argparse.Namespace) -> None:
    args.action(args)
