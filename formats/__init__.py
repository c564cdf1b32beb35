"""Results as text, CSV, JSON, Markdown, LaTeX, HTML, plots and source code."""

from .code.arrays import Export, export
from .code.functions import export_formula
from .code.series import export_series
from .html.report import Report, report
from .plots.approximations import plot_approximation
from .plots.comparison import plot_comparison
from .plots.designs import plot
from .plots.errors import plot_errors
from .plots.shaping import plot_shaped, plot_zeros
from .plots.tables import plot_table
from .plots.tolerances import plot_tolerance
from .renderer import render
from .text.source_lists import source_list

__all__ = [
    "Export",
    "Report",
    "export",
    "export_formula",
    "export_series",
    "plot",
    "plot_approximation",
    "plot_comparison",
    "plot_errors",
    "plot_shaped",
    "plot_table",
    "plot_tolerance",
    "plot_zeros",
    "render",
    "report",
    "source_list",
]
