"""The pages that the site has beyond those in docs/: the README, the credits, the reference and the tutorial."""

import importlib
import inspect
import json
import tempfile
from pathlib import Path
from typing import Any

import griffe
import nbformat
from bokeh.resources import Resources
from mkdocs.structure.files import File, Files
from nbclient import NotebookClient
from pygments.formatters import HtmlFormatter

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("seiscore", "dashboard.plots")
# A notebook's own output of a plot fetches its scripts from a CDN, so the kernel gives each as Bokeh's JSON too.
_PLOTS_AS_JSON = """
import bokeh.embed, holoviews
get_ipython().display_formatter.formatters["application/json"].for_type(
    holoviews.core.Dimensioned, lambda plot: bokeh.embed.json_item(holoviews.render(plot))
)
"""


def _public(package: str) -> dict[str, Any]:
    module = importlib.import_module(package)
    return {name: getattr(module, name) for name in module.__all__}


class RuntimeDocstrings(griffe.Extension):
    """The docstrings and defaults of the settings are made from their fields, so the source does not hold them."""

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        for name, value in _public("seiscore").items() if pkg.name == "seiscore" else ():
            if "{parameters}" in pkg[name].docstring.value:
                pkg[name].docstring.value = inspect.getdoc(value)
                fields = inspect.signature(value).parameters.values()
                parameters = (griffe.Parameter(own.name, default=repr(own.default)) for own in fields)
                pkg[name]["__init__"] = griffe.Function("__init__", parameters=griffe.Parameters(*parameters))


def _group(value: Any) -> str:
    if not inspect.isclass(value):
        return "Functions"
    return (
        "Errors"
        if issubclass(value, Exception)
        else "Inputs"
        if "Parameters\n" in value.__doc__
        else "Results"
    )


def reference(package: str) -> str:
    """Every public name. Of a class's methods, those that say what they return are public."""
    groups: dict[str, list[str]] = {"Functions": [], "Inputs": [], "Results": [], "Errors": []}
    for name, value in _public(package).items():
        methods = [
            key
            for key, own in vars(value).items()
            if inspect.isfunction(own) and "Returns\n" in (own.__doc__ or "")
        ]
        groups[_group(value)].append(
            f"::: {package}.{name}\n    options:\n      members: {methods or 'false'}\n"
        )
    sections = (f"## {title}\n\n" + "\n".join(entries) for title, entries in groups.items() if entries)
    return f"# {package}\n\nThe [overview](python.md) says how these fit together.\n\n" + "\n".join(sections)


def _output(output: Any, target: str) -> str:
    data = output.get("data", {})
    if "application/json" in data:
        item = json.dumps(data["application/json"]).replace("<", "\\u003c")
        return f'<div class="plot" id="{target}"></div>\n<script>Bokeh.embed.embed_item({item}, "{target}")</script>'
    if output.output_type == "display_data":
        return ""  # HoloViews setting the notebook up
    if "text/html" in data:
        return data["text/html"]
    return f"```{{.text .output}}\n{(output.get('text') or data['text/plain']).rstrip()}\n```"


def tutorial() -> str:
    """The notebook, run in an empty folder. An error or a warning in any cell stops the build."""
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    if any(cell.get("outputs") for cell in notebook.cells):
        raise ValueError("Clear the outputs of docs/tutorial.ipynb: it is stored without them.")
    notebook.cells.insert(0, nbformat.v4.new_code_cell(_PLOTS_AS_JSON))
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    parts = []
    for cell in notebook.cells[1:]:
        parts.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":
                raise ValueError(f"The tutorial warns: {output.text}")
            parts.append(_output(output, f"plot-{len(parts)}"))
    parts.insert(1, '<script src="site/bokeh.js"></script>\n\nThis page is [a notebook](./tutorial.ipynb).')
    return "\n\n".join(parts)


def on_files(files: Files, config: Any) -> Files:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    generated = {
        "index.md": readme.replace("](docs/", "](").replace("](assets/CREDITS.md", "](credits.md"),
        "credits.md": (ROOT / "assets/CREDITS.md").read_text(encoding="utf-8"),
        "tutorial.md": tutorial(),
        "site/bokeh.js": "\n".join(Resources("inline", components=["bokeh", "bokeh-gl"]).js_raw),
        "site/code.css": HtmlFormatter(style="friendly", nobackground=True).get_style_defs(".highlight"),
        **{f"{package}.md": reference(package) for package in PACKAGES},
    }
    for name, content in generated.items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    """In the repository a link leads to the notebook, and on the site to its page."""
    return markdown.replace("](tutorial.ipynb)", "](tutorial.md)")
