"""Reading users' files. A reader knows no solver."""
