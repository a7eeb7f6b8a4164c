"""Characters of 3 by 5 dots."""

COLUMNS, ROWS = 3, 5
CHARACTERS = "0123456789 ipCDEFHKLORSWAGINTU"  # a digit is its own place

_DOTS = """
### .#. ### ### #.# ### ### ### ### ### ... .#. ... ### ##. ### ### #.# #.# #.. ### ##. .## #.#
#.# ##. ..# ..# #.# #.. #.. ..# #.# #.# ... ... ### #.. #.# #.. #.. #.# #.# #.. #.# #.# #.. #.#
#.# .#. ### .## ### ### ### .#. ### ### ... .#. #.# #.. #.# ##. ##. ### ##. #.. #.# ##. .#. ###
#.# .#. #.. ..# ..# ..# #.# .#. #.# ..# ... .#. ### #.. #.# #.. #.. #.# #.# #.. #.# #.# ..# ###
### ### ### ### ..# ### ### .#. ### ### ... .#. #.. ### ##. ### #.. #.# #.# ### ### #.# ##. #.#

.#. .## ### ### ### #.#
#.# #.. .#. #.# .#. #.#
### #.# .#. #.# .#. #.#
#.# #.# .#. #.# .#. #.#
#.# .## ### #.# .#. ###
"""
_BLOCKS = (block.splitlines() for block in _DOTS.strip().split("\n\n"))

#: For each character, its rows from the top, each a string with # for a dot.
GLYPHS = dict(
    zip(
        CHARACTERS,
        (glyph for block in _BLOCKS for glyph in zip(*map(str.split, block), strict=True)),
        strict=True,
    )
)
