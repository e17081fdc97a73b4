"""Records to LaTeX, text, JSON, HTML and figures. Nothing here computes a result."""
