import sys
from typing import Any

import click

from entrypoints.cli.client import Client, segment
from entrypoints.cli.printing import printable

_user = click.argument("user_id", required=False)
_everyone = click.option("--all", "everyone", is_flag=True, help="Everyone to whom it applies.")


@click.group()
def enrollment() -> None:
    """Look at enrollment, and switch it off and on."""


@enrollment.command()
@_user
def status(user_id: str | None) -> None:
    """Show one user's state, or the count of users in each."""
    if user_id is None:
        _show_overview(Client().call("GET", "enrollments"))
    else:
        _show_user(Client().call("GET", f"users/{segment(user_id)}/enrollment"))


@enrollment.command("open")
def open_enrollment() -> None:
    """Let new users enroll."""
    _show_overview(Client().call("PATCH", "enrollments", {"open": True}))


@enrollment.command()
def close() -> None:
    """Stop new enrollments. Enrolled users stay so."""
    _show_overview(Client().call("PATCH", "enrollments", {"open": False}))


@enrollment.command()
@_user
@_everyone
def revoke(user_id: str | None, everyone: bool) -> None:
    """Shut the gate for one user, or for all and close enrollment."""
    _act("revoke", user_id, everyone or _confirmed(user_id, "Revoke every user?"))
    if user_id is None:
        click.echo("Enrollment is closed. To undo: `restore --all`, then `open`.")


@enrollment.command()
@_user
@_everyone
def restore(user_id: str | None, everyone: bool) -> None:
    """Enroll one revoked user again, or all, with a new backfill."""
    _act("restore", user_id, everyone or _confirmed(user_id, "Restore every revoked user?"))
    if not Client().call("GET", "enrollments")["open"]:
        click.echo("Enrollment is still closed to new users, until `open`.")


@enrollment.command()
@_user
@_everyone
def retry(user_id: str | None, everyone: bool) -> None:
    """Try one user's failed backfill again, or every one."""
    _act("retry", user_id, everyone or user_id is None)


@enrollment.command()
def adopt() -> None:
    """Give rows to the users whom an earlier system left only in the cache."""
    _act("adopt", None, everyone=True)


def _confirmed(user_id: str | None, question: str) -> bool:
    return user_id is None and sys.stdin.isatty() and click.confirm(question, abort=True)


def _act(action: str, user_id: str | None, everyone: bool) -> None:
    if everyone == (user_id is not None):
        raise click.ClickException(f"say whom to {action}: give either a user id or --all")
    if user_id is None:
        click.echo(f"Users changed: {Client().call('POST', f'enrollments/{action}')['changed']:,}")
    else:
        _show_user(Client().call("POST", f"users/{segment(user_id)}/enrollment/{action}"))


def _show_overview(overview: dict[str, Any]) -> None:
    click.echo(f"Enrollment is {'open' if overview['open'] else 'closed'}.")
    for state, count in overview["counts"].items():
        click.echo(f"  {state:8}{count:>10,}")


def _show_user(user: dict[str, Any]) -> None:
    click.echo(f"{printable(user['user_id'])}: {user['state']} (enrolled at {user['enrolled_at']})")
    if user["last_error"]:
        click.echo(f"Last error: {printable(user['last_error'])}")
