"""Characters of 3 by 5 dots."""

COLUMNS, ROWS = 3, 5
CHARACTERS = "0123456789 ipCDEFHKLORSW"

_DOTS = """
### .#. ### ### #.# ### ### ### ### ### ... .#. ... ### ##. ### ### #.# #.# #.. ### ##. .## #.#
#.# ##. ..# ..# #.# #.. #.. ..# #.# #.# ... ... ### #.. #.# #.. #.. #.# #.# #.. #.# #.# #.. #.#
#.# .#. ### .## ### ### ### .#. ### ### ... .#. #.# #.. #.# ##. ##. ### ##. #.. #.# ##. .#. ###
#.# .#. #.. ..# ..# ..# #.# .#. #.# ..# ... .#. ### #.. #.# #.. #.. #.# #.# #.. #.# #.# ..# ###
### ### ### ### ..# ### ### .#. ### ### ... .#. #.. ### ##. ### #.. #.# #.# ### ### #.# ##. #.#
"""

#: For each character, its rows from the top, each a string with # for a dot.
GLYPHS = dict(
    zip(CHARACTERS, zip(*map(str.split, _DOTS.strip().splitlines()), strict=True), strict=True)
)
