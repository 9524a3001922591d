"""The answers of `analyze` and `compare` as sentences, tables and figures."""
