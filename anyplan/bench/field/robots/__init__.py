"""The measures of robots and vehicles on floors."""
