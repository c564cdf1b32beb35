"""The one parser of typed formulas. Text becomes a tree, and is never run or simplified."""
