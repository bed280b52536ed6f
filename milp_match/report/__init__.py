"""Results written to files: assignments as CSV or a workbook, and the page."""
