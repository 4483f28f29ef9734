"""What the commands share: a parser, flags made from settings, and bad input told in one line."""

import argparse
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

from seiscore import memory
from seiscore.catalog.options import ReadOptions
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.fields import Options, Switch, T, described

# Every matrix here is tiny, and OpenBLAS's threads would only spin against ours. NumPy reads this
# when it loads, which is after this module.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class Parser(argparse.ArgumentParser):
    """A parser whose complaints take one line."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def guarded(program: str, work: Callable[[], None]) -> int:
    """Run a command's work, and turn bad input into one line and an exit status."""
    try:
        if (limit := memory.address_limit_bytes()) < memory.LEAST_BYTES:
            needed = f"{memory.LEAST_BYTES / 1e9:g} GB"
            raise SeiscoreError(
                f"Memory is limited to {limit / 1e9:.1f} GB (ulimit -v), and {needed} is needed."
            )
        work()
    except SeiscoreError as error:
        print(f"{program}: {' '.join(str(error).split())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone, as `head` does; keep the interpreter's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if not memory.ran_out(error):
            raise
        print(f"{program}: {memory.RAN_OUT}", file=sys.stderr)
        return 2
    return 0


def parsed(form: str, parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """An argparse type whose complaint shows the form that is wanted."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except SettingsError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except (ValueError, TypeError):
            raise argparse.ArgumentTypeError(f"write {form}, not {text!r}") from None

    return convert


def add_flags(parser: argparse._ActionsContainer, cls: type[Options], *names: str) -> None:
    """Add the flags of the named settings, or of all. `with_flags` reads them."""
    for name in names or described(cls):
        own = described(cls)[name]
        if own.flag == "":
            continue
        kind, flag = own.kind, own.flag or f"--{name.replace('_', '-')}"
        how: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
        if not isinstance(kind, Switch):
            wanted = f"a number for {kind.form}" if hasattr(kind, "step") else kind.form
            how = {"type": parsed(wanted, kind.from_flag), "metavar": kind.form}
            how["action"] = "extend" if kind.repeats else "store"
        parser.add_argument(flag, dest=name, help=own.explanation.replace("%", "%%"), **how)


def with_flags(options: T, args: argparse.Namespace) -> T:
    """The settings, overruled by every flag that was given."""
    given = {}
    for name, own in described(type(options)).items():
        if (value := getattr(args, name, None)) is not None:
            given[name] = (*getattr(options, name), *value) if own.kind.repeats else value
    return replace(options, **given)


def add_read_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `read_options` reads."""
    add_flags(
        parser.add_argument_group("reading a file", "needed only where the file does not tell"), ReadOptions
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    """The options that the flags give."""
    return with_flags(ReadOptions(), args)
