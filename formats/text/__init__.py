"""Results as text, CSV, Markdown and LaTeX."""
