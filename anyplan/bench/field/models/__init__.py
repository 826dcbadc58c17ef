"""The measures of problems that are stated as variables and actions."""
