"""`seiscore trends`: fit, scan and assess."""

import argparse
import math
from pathlib import Path
from typing import Any

import pandas as pd

from seiscore.analysis import Analysis
from seiscore.cli.actions import add_actions, print_report
from seiscore.cli.backtest import add_scheduler
from seiscore.cli.output import note, print_table, progress_bar
from seiscore.cli.selection import add_depths, add_file, note_catalog, open_file
from seiscore.flags import add_flags, add_read_flags, with_flags
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.settings import Settings
from seiscore.studies.events import within_region
from seiscore.studies.trends.assessment import assess, assessed_day, precedent_summary, precedents_in_words
from seiscore.studies.trends.database import date_of, read_database
from seiscore.studies.trends.null_test import in_words, null_test
from seiscore.studies.trends.options import Scan, TrendOptions
from seiscore.studies.trends.scan import scan
from seiscore.studies.trends.trend import EXPERIMENTAL, NO_TREND, find_trends

_LISTED = 15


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
        own.add_argument("--m0", type=float, default=-math.inf, metavar="M", help="the least magnitude used")
        add_read_flags(own)
    add_flags(fit, TrendOptions, "until")
    scanner.add_argument("--database", type=Path, required=True, metavar="FILE", help="an SQLite file")
    add_flags(scanner, Scan)
    add_scheduler(scanner)
    assessor.add_argument("database", type=Path, metavar="DATABASE", help="a finished scan")
    assessor.add_argument("--null-test", action="store_true", help="also score the clusters of earlier dates")
    add_flags(assessor, TrendOptions, "date", "nonlinearity", "step_days")


def _events(args: argparse.Namespace) -> tuple[Analysis, pd.DataFrame]:
    analysis = open_file(args)
    events = analysis.catalog.events
    return analysis, within_region(
        events[events["magnitude"] >= args.m0 - TOLERANCE], args.zone, args.min_depth_km, args.max_depth_km
    )


def _print_trends(report: dict[str, Any]) -> None:
    rows = [
        {"Kind": own["kind"], "Family": own["family"], "α": own["alpha"], "k": f"{own['k']:.3g}"}
        | {"K_reg": own["k_reg"], "Events": own["events"], "From": own["start"][:16]}
        | {"Chosen as": ", ".join(own["variants"])}
        for own in report["trends"]
    ]
    print_table(rows)


def _fit(args: argparse.Namespace) -> None:
    analysis, events = _events(args)
    trends = [trend.to_json() for trend in find_trends(events, args.until)]
    note_catalog(analysis)
    note(EXPERIMENTAL if trends else NO_TREND)
    print_report(args, {"experimental": True, "trends": trends}, _print_trends)


def _scan(args: argparse.Namespace) -> None:
    options, (analysis, events) = with_flags(Scan(), args), _events(args)
    with progress_bar("Scanning") as progress:
        scan(events, args.database, options, args.scheduler, progress)
    database = read_database(args.database, args.database.name)
    summary = {"events": len(events), "activations": len(database.trends)} | precedent_summary(database)
    note_catalog(analysis)
    note(EXPERIMENTAL)
    print_report(args, {"experimental": True} | summary, lambda report: print(precedents_in_words(report)))


def _print_assessment(report: dict[str, Any]) -> None:
    print(precedents_in_words(report))
    print(f"{len(report['clusters']):,} clusters on {report['date']}, the largest first:\n")
    rows = [
        {"Latitude": own["latitude"], "Longitude": own["longitude"], "Depth (km)": own["depth_km"]}
        | {"Extrapolations": own["extrapolations"], "Estimated": own["estimated_date"]}
        | {"Precedent": "M{magnitude:.1f}, {date}".format(**own["precedent"])}
        for own in report["clusters"][:_LISTED]
    ]
    print_table(rows)
    if test := report["null_test"]:
        print(f"\n{in_words(test)} {test['verdict']}")


def _assess(args: argparse.Namespace) -> None:
    options, database = with_flags(TrendOptions(), args), read_database(args.database, args.database.name)
    day, least = assessed_day(database, options.date), options.nonlinearity
    clusters = [cluster.to_json(database) for cluster in assess(database, day, least).clusters]
    with progress_bar("The null test") as progress:
        test = null_test(database, day, options.step_days, least, progress) if args.null_test else None
    report = {"experimental": True, "date": date_of(day)} | precedent_summary(database, day)
    note(EXPERIMENTAL)
    print_report(args, report | {"clusters": clusters, "null_test": test}, _print_assessment)


def run(args: argparse.Namespace) -> None:
    args.action(args)
