"""Ray start-up, the actor pool and shards. The only importer of Ray."""
