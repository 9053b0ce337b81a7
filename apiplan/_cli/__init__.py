"""The `apiplan` command. Each subcommand is a module of `commands`."""
