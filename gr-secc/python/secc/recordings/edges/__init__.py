"""Lists of edges, which have times but no sample rate: into samples, and out of bits."""
