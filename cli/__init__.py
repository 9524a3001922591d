"""The command line: arguments, users' files and live displays."""
