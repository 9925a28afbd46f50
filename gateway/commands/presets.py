"""`tarjoman presets`."""

import typer


def presets() -> None:
    """List the ready-made targets, which `tarjoman init` takes by name."""
    from gateway import presets as known

    rows = [
        (name, known.description(name), known.load(name).get("url", f"give it as {name}=URL"))
        for name in known.names()
    ]
    widths = [max(len(row[column]) for row in rows) for column in (0, 1)]
    for name, description, url in rows:
        typer.echo(f"{name:{widths[0]}}  {description:{widths[1]}}  {url}")
