"""What the readers of all formats share: unpacking, encodings, columns, numbers, dates and time zones."""
