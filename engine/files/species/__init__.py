"""The species library: FishLife and trait tables, search, and comparison of species."""
