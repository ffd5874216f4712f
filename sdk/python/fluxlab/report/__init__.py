"""Makes report.html, and its figures as PDF and PNG files, from a study's result folder."""
