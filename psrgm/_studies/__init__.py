"""Work that takes many fits, or draws data from one."""
