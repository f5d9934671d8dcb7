"""What we tell planners: the engine, its runs and the pages that show their plans."""
