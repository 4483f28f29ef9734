"""One visitor's settings, results, jobs and address."""
