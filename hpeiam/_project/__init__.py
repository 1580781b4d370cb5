"""The project file, hpeiam.toml."""
