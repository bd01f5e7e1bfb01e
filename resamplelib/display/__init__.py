"""The interactive figures, and the extension and style of the book's site."""
