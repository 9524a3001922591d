"""MacNair and Welch's paper: its study, published numbers and figures."""
