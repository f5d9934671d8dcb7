"""How much an import takes. Each limit is far above real use and is stated in the manual."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
"""All files of an import together, with zips unpacked; and the inside of each workbook."""
FILES = 1000
ROWS = 250_000
COLUMNS = 1000
CELLS = 5_000_000
XML_DEPTH = 200
XML_ELEMENTS = 1_000_000
XML_ATTRIBUTES = 2_000_000
JSON_VALUES = 3_000_000
WORKBOOK_MEMORY_BYTES = 900 * MEGABYTE
WORKBOOK_SECONDS = 120
