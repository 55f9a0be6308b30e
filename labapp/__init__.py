"""The foundation: settings, the command line, accounts and roles, and jobs."""
