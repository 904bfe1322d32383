"""Where results go: the terminal, the browser, tables, OSC and LSL."""
