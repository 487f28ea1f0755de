"""The routes that Litestar has, with the callers that their guards allow."""

from entrypoints.bootstrap.settings import Settings
from entrypoints.http.app import build_litestar
from entrypoints.http.auth.guards import roles_of
from entrypoints.http.transport.routes import handlers_of

ROUTES = {
    (method, path): roles_of(handler)
    for method, path, handler in sorted(handlers_of(build_litestar(Settings())))
}
