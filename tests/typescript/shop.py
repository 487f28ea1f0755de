"""A web site that uses the packed client, and the tool that bundles its scripts."""

import subprocess
from pathlib import Path

from tests.support.stubs import Stub

TOOLS = Path(__file__).parent / "node_modules/.bin"


class Shop(Stub):
    """A page whose origin is neither the service's nor the gateway's."""

    def __init__(self, app):
        super().__init__()
        self.client, self.page = app / "node_modules/sortition-client", None

    def answer(self, request, body):
        if request.path.startswith("/dist/"):
            script = (self.client / "dist" / Path(request.path).name).read_bytes()
            return 200, script, {"Content-Type": "text/javascript"}
        return 200, self.page.encode(), {"Content-Type": "text/html"}


def bundle(app, code, *options):
    """Returns one script with all that the code imports. The code may have JSX."""
    command = [TOOLS / "esbuild", "--bundle", "--loader=jsx", "--jsx=automatic", *options]
    return subprocess.check_output(command, input=code, cwd=app, text=True)
