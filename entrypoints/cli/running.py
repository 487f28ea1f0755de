"""The commands that run a part of the service.

They import it only when called, so that the client commands start quickly.
"""

import logging
import os
from socket import socket
from typing import TYPE_CHECKING

import click

from domain.errors import Unavailable
from entrypoints.bootstrap.settings import PREFIX, ClientSettings, Settings, read_settings
from entrypoints.cli.embedded_folder import data_dir_option

if TYPE_CHECKING:
    from dishka import AsyncContainer

    from entrypoints.bootstrap.dependencies import Role

log = logging.getLogger(__name__)

_PORT = click.IntRange(0, 65535)
_host = click.option(
    "--host", default="127.0.0.1", show_default=True, help="The address to listen on."
)
_health_port = click.option(
    "--port",
    type=_PORT,
    help="Serve /health, /ready and /metrics on this port. By default, no port is opened.",
)


@click.command()
@_host
@click.option(
    "--port",
    type=_PORT,
    default=8000,
    show_default=True,
    help="The port to listen on. 0 picks a free one.",
)
@data_dir_option
@click.option("--demo", is_flag=True, help="Add example experiments and generated history.")
@click.option(
    "--no-worker",
    is_flag=True,
    help="Serve requests only. Run backfills, analyses and guardrails separately, with `sortition "
    "worker`.",
)
def serve(host: str, port: int, data_dir: str | None, demo: bool, no_worker: bool) -> None:
    """Serve the API and the dashboard.

    It also runs the worker's background jobs, unless you give --no-worker. It uses an embedded
    PostgreSQL unless SORTITION_DATABASE_URL is set.

    \b
    Example:
      sortition serve --demo
    """
    from entrypoints.bootstrap.demo import REQUESTS, add_examples, demo_environment
    from entrypoints.bootstrap.process import run
    from entrypoints.http.transport.server import listen

    environ, settings = _configured(data_dir)
    if demo:
        environ, ignored = demo_environment(environ, apart=data_dir is None)
        if ignored:
            log.warning("the demo does not touch real data, so it ignores %s", ", ".join(ignored))
    listener = listen(host, port, loopback_only=settings.is_open)

    async def announce(container: "AsyncContainer") -> None:
        if demo:
            await add_examples(container)
        url = _open_to_callers(listener)
        click.echo(f"Sortition is serving on {url}")
        if settings.is_open:
            click.echo("No tokens are set, so anyone on this machine may do anything.")
        elif not settings.admin_tokens:
            log.warning("SORTITION_ADMIN_TOKENS is not set, so nobody can manage this instance")
        if url != ClientSettings().url:
            click.echo(
                f"To point the other commands at this instance, run: export SORTITION_URL={url}"
            )
        if demo:
            click.echo("This is a demo: its events and purchase histories are generated.")
            click.echo(f"Open {url} for the dashboard.")
            if settings.is_open:
                click.echo(f"Or try these requests:\n\n{REQUESTS.format(url=url)}")

    run(environ, ("api",) if no_worker else ("api", "worker"), listener, announce)


@click.command()
@_host
@_health_port
@data_dir_option
def worker(host: str, port: int | None, data_dir: str | None) -> None:
    """Run the background jobs, without the API.

    The worker runs backfills, reconciles enrollments, analyses experiments, pauses those that harm
    a guardrail metric, and deletes expired events.
    """
    _run_alone("worker", host, port, data_dir)


@click.command()
@_host
@_health_port
@data_dir_option
def consume(host: str, port: int | None, data_dir: str | None) -> None:
    """Run the stream gate, which consumes live purchases.

    It reads the purchase stream, and writes enrolled users' purchases to the purchase graph.
    """
    _run_alone("consumer", host, port, data_dir)


@click.command()
@data_dir_option
def migrate(data_dir: str | None) -> None:
    """Bring the database schema up to date."""
    from entrypoints.bootstrap import process

    process.migrate(_configured(data_dir)[0])
    click.echo("The schema is up to date.")


@click.command("copy-events")
@data_dir_option
def copy_events(data_dir: str | None) -> None:
    """Copy tracked events from PostgreSQL to ClickHouse.

    Set SORTITION_CLICKHOUSE_URL first. It is safe to run the command again.
    """
    from entrypoints.bootstrap import process

    pages: list[int] = []

    def report(events: int) -> None:
        pages.append(events)
        if len(pages) % 50 == 0:
            click.echo(f"Events copied so far: {sum(pages):,}", err=True)

    process.copy_events(_configured(data_dir)[0], report)
    click.echo(f"Events copied: {sum(pages):,}")


@click.command()
def adapters() -> None:
    """List the installed and chosen adapters of each slot.

    A slot is a replaceable part of the service, such as the store or the cache. An adapter
    implements a slot. Choose one with SORTITION_ADAPTER_<SLOT>.
    """
    from entrypoints.bootstrap import plugins

    click.echo(f"{'SLOT':9}{'CHOSEN':12}INSTALLED")
    for slot, name in plugins.choose(os.environ).items():
        click.echo(f"{slot:9}{name:11} {', '.join(sorted(plugins.installed(slot)))}")


def _configured(data_dir: str | None) -> tuple[dict[str, str], Settings]:
    from entrypoints.bootstrap.logs import configure_logging

    environ = dict(os.environ) | ({f"{PREFIX}DATA_DIR": data_dir} if data_dir else {})
    settings = read_settings(Settings, environ)
    configure_logging(settings)
    return environ, settings


def _open_to_callers(listener: socket) -> str:
    try:
        listener.listen()
    except OSError as error:
        raise Unavailable(f"cannot listen: {error.strerror}; give another --port") from None
    host, port, *_ = listener.getsockname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _run_alone(role: "Role", host: str, port: int | None, data_dir: str | None) -> None:
    from entrypoints.bootstrap.process import run
    from entrypoints.http.transport.server import listen

    environ, _ = _configured(data_dir)
    listener = None if port is None else listen(host, port, loopback_only=False)

    async def announce(_container: "AsyncContainer") -> None:
        where = f", with health and metrics on {_open_to_callers(listener)}" if listener else ""
        click.echo(f"The {role} is running{where}")

    run(environ, (role,), listener, announce)
