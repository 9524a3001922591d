"""Each paper's figures: `figures(cells, seed)` yields a label, a caption and the files."""
