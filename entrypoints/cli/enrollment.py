import sys
from typing import Any

import click

from entrypoints.cli.client import Client, segment
from entrypoints.cli.printing import printable

_user = click.argument("user_id", required=False)
_everyone = click.option(
    "--all",
    "everyone",
    is_flag=True,
    help="Act on every user to whom this applies, instead of one USER_ID.",
)


@click.group()
def enrollment() -> None:
    """Inspect, open, close and revoke enrollment.

    Enrolling a user loads their purchase history into the purchase graph (a backfill), and lets
    their new purchases through the stream gate.
    """


@enrollment.command()
@_user
def status(user_id: str | None) -> None:
    """Show a user's enrollment state, or the totals.

    With USER_ID, it shows that user's state and last error. Without it, it shows whether enrollment
    is open, and how many users are in each state.
    """
    if user_id is None:
        _show_overview(Client().call("GET", "enrollments"))
    else:
        _show_user(Client().call("GET", f"users/{segment(user_id)}/enrollment"))


@enrollment.command("open")
def open_enrollment() -> None:
    """Open enrollment, so that new users can enroll."""
    _show_overview(Client().call("PATCH", "enrollments", {"open": True}))


@enrollment.command()
def close() -> None:
    """Close enrollment to new users.

    Users who are already enrolled stay enrolled.
    """
    _show_overview(Client().call("PATCH", "enrollments", {"open": False}))


@enrollment.command()
@_user
@_everyone
def revoke(user_id: str | None, everyone: bool) -> None:
    """Revoke the enrollment of one user, or of all.

    The stream gate drops a revoked user's purchases, and their app cannot enroll them again. Give
    either USER_ID or --all. With --all, enrollment is also closed.
    """
    _act("revoke", user_id, everyone or _confirmed(user_id, "Revoke every user?"))
    if user_id is None:
        click.echo(
            "Enrollment is closed. To undo this, run `sortition enrollment restore --all`, and "
            "then `sortition enrollment open`."
        )


@enrollment.command()
@_user
@_everyone
def restore(user_id: str | None, everyone: bool) -> None:
    """Enroll one revoked user again, or all of them.

    Give either USER_ID or --all. Each restored user gets a new backfill. This does not open
    enrollment to new users.
    """
    _act("restore", user_id, everyone or _confirmed(user_id, "Restore every revoked user?"))
    if not Client().call("GET", "enrollments")["open"]:
        click.echo(
            "Enrollment is still closed to new users. To open it, run `sortition enrollment open`."
        )


@enrollment.command()
@_user
@_everyone
def retry(user_id: str | None, everyone: bool) -> None:
    """Retry one user's failed backfill, or all of them.

    Without USER_ID, every failed backfill is retried.
    """
    _act("retry", user_id, everyone or user_id is None)


@enrollment.command()
def adopt() -> None:
    """Adopt enrollments that exist only in the cache.

    It stores an enrollment for each user whom an earlier system enrolled only in the cache.
    """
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
