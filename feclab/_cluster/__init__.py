"""Batches on the workers of a Dask cluster. Dask itself is imported only for a run that uses it."""
