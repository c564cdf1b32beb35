"""Results as text, CSV, JSON, Markdown, LaTeX, HTML, plots and source code."""

from . import auditing, validating, verifying  # noqa: F401
from .charts import plot_table
from .error_plots import plot_errors
from .exporting.arrays import Export, export
from .exporting.functions import export_formula
from .plots import plot
from .rendering import render
from .reports import Report, report
from .shaping import plot_shaped, plot_zeros
from .unequal import plot_comparison

__all__ = [
    "Export",
    "Report",
    "export",
    "export_formula",
    "plot",
    "plot_comparison",
    "plot_errors",
    "plot_shaped",
    "plot_table",
    "plot_zeros",
    "render",
    "report",
]
