"""From a command line to validated jobs. The only importer of Hydra."""
