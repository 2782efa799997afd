"""Puts the Dash app together."""

from pathlib import Path

from dash import Dash

from dermviz.web import cache, hosting, page
from dermviz.web.fingerprint import fingerprint
from dermviz.web.shell import Shell

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the assets inside the package; a clone has them beside it.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="ASSETS/icon.svg">{%css%}</head>
<body><noscript>dermviz needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
<script type="module" src="ASSETS/js/main.js"></script></body>
</html>"""


def create_app() -> Dash:
    # Modules import each other by plain names, so the folder's address carries the version.
    assets_path = f"assets/{fingerprint(ASSETS)}"
    app = Shell(
        "dermviz",
        title="dermviz",
        update_title=None,
        index_string=_INDEX.replace("ASSETS", f"/{assets_path}"),
        assets_folder=str(ASSETS),
        assets_url_path=assets_path,
        assets_path_ignore=["^js$"],
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    app.layout = page.layout()
    cache.install(app.server)
    hosting.harden(app, page.CALLS)
    return app
