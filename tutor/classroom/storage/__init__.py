"""The database with its tables, backups, rate-limit counts and the job queue."""
