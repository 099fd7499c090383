"""feclab codes"""


def codes() -> None:
    """List the standard codes, with their sizes and rates."""
    from fec._families import catalogue
    from feclab._output.terminal import console

    out = console()
    for entry in catalogue():
        out.print(f"{entry.standard}: {entry.title}", style="bold")
        facts = {
            "family": entry.family,
            "codes": f"{entry.count:,}" if entry.family != "uncoded" else "",
            "keys": entry.keys,
            "sizes": entry.sizes,
            "rates": entry.rates,
            "note": entry.note,
        }
        for name, text in facts.items():
            if text:
                out.print(f"  {name:<7}{text}")
