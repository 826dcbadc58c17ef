"""The paper's experiments: what to run, running it on Dask, storing it, and the report."""
