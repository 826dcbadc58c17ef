"""`anyplan`: picks the command, and turns what goes wrong into one line and an exit code."""

import argparse
import os
import sys
import warnings

from anyplan import __version__
from anyplan.cli import bench, field, load, speed, stats
from anyplan.cli.arguments import with_negative_points_joined
from anyplan.cli.output import Output
from anyplan.cli.solve import command as solve
from anyplan_protocol import ConnectionLost, InputError, PlannerError
from anyplan_protocol.messages import Error

COMMANDS = {"solve": solve, "stats": stats, "bench": bench, "speed": speed, "load": load, "field": field}


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("anyplan", description="Anytime planning for robots and game agents.")
    parser.add_argument("--version", action="version", version=f"anyplan {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        flags = commands.add_parser(name, help=command.SUMMARY, description=command.SUMMARY)
        command.add_flags(flags)
        flags.add_argument("--json", action="store_true", help="print one JSON object; all else goes to standard error")
    given = parser.parse_args(with_negative_points_joined(sys.argv[1:] if arguments is None else arguments))
    output = Output(given.json)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *place, **more: output.warn(f"warning: {message}")
            return int(COMMANDS[given.command].run(given, output))
    except (PlannerError, ConnectionLost) as error:
        output.warn(str(error))
        output.data(Error(None, getattr(error, "code", "connection"), str(error)))
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


if __name__ == "__main__":
    sys.exit(main())
