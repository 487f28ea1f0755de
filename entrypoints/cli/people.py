from concurrent.futures import ThreadPoolExecutor

import click

from entrypoints.cli.client import Client, ServiceError, segment

# Each erasure waits a second for the writes that are under way.
AT_ONCE = 8


@click.command()
@click.argument("user_ids", metavar="USER...", nargs=-1, required=True)
def erase(user_ids: tuple[str, ...]) -> None:
    """Erase users and their linked ids permanently.

    Each USER is a user's id. An erasure cannot be undone. If one fails, it is safe to run the
    command again.

    \b
    Example:
      sortition erase user-123 user-456
    """
    client, distinct = Client(), list(dict.fromkeys(user_ids))

    def failure_of(user_id: str) -> str | None:
        try:
            client.call("DELETE", f"users/{segment(user_id)}")
        except ServiceError as error:
            return f"{user_id!r} was not erased: {error}"
        return None

    with ThreadPoolExecutor(AT_ONCE) as pool:
        failures = list(filter(None, pool.map(failure_of, distinct)))
    click.echo(f"Users erased: {len(distinct) - len(failures):,} of {len(distinct):,}")
    if failures:
        raise click.ClickException("\n".join(failures))
