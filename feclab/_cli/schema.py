"""feclab schema"""


def schema() -> None:
    """Print the JSON Schema of sweep files, for completion in an editor."""
    import json

    from feclab._reference.schema import sweep_schema

    print(json.dumps(sweep_schema(), indent=2))
