"""The subcommands. Each module has `add_commands`, and imports nothing slow at its top."""
