"""The `seiscore-dashboard` command, its routes and its warm-up."""
