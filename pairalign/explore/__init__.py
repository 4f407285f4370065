"""Beyond one best alignment: all optima, repeats, significance, tables and pictures."""
