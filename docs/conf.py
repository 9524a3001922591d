"""Sphinx's settings. `make docs` builds from the root, so that the manual can link to results."""

import simcover

project = "simcover"
release = simcover.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["*.md", "docs/*.md", "results/**.md"]
exclude_patterns = [".*", "build", "**/.simcover"]
# The results are reached by links, and would swamp the table of contents.
suppress_warnings = ["toc.not_included"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True}
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]  # it allows "low, high : float"
napoleon_use_rtype = False
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
