"""A file or a folder for each format that has more than raw samples."""
