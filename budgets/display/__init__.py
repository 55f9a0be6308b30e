"""Results as people read them: the same figures in the editor, the PDF and the terminal."""
