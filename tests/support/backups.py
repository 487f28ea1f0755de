"""Data folders to back up, and a look inside those that were restored."""

from contextlib import contextmanager

from adapters.postgres.embedded import USER, EmbeddedPostgres
from tests.support.manual import ROOT
from tests.support.servers import sql


@contextmanager
def opened(data_dir):
    """The URL of the folder's database, which is not migrated by this."""
    server = EmbeddedPostgres(data_dir)
    try:
        server.ensure_running()
        yield f"postgresql://{USER}@/postgres?host={server.socket_folder}"
    finally:
        server.leave()


def fill(url, schema):
    """Load what an earlier or the current version stored."""
    sql(url, (ROOT / f"tests/stored/{schema:04}.sql").read_text("utf-8"))
