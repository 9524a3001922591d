"""Read a table that was typed as a paper prints it."""
