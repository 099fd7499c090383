"""feclab schema"""


def schema() -> None:
    """Print the JSON Schema of sweep files, for editors."""
    import json

    from feclab._reference.schema import sweep_schema

    print(json.dumps(sweep_schema(), indent=2))
