"""The last pass over a converted record, which makes its fields agree with each other."""

from crosswalks.marc.engine.context import Context


def finish(context: Context, leader: str) -> str:
    """Adjust `context.fields`, and return the leader."""
    return leader
