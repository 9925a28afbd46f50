"""What a configuration allows but probably does not mean. `check` and `serve` both say it."""

from gateway.settings import Settings


def warnings(settings: Settings) -> list[str]:
    used = {name for database in settings.databases.values() for name in database.targets}
    granted = {name for client in settings.clients.values() for name in client.databases}
    private = [name for name, each in settings.databases.items() if not each.public]
    found = [f"targets.{name} is in no database" for name in settings.targets if name not in used]
    found += [
        f"databases.{name} is private, and no client may use it"
        for name in private
        if name not in granted
    ]
    restricted = [
        name for name, each in settings.databases.items() if each.allow or not each.public
    ]
    if restricted and settings.server.admin_listen is None:
        found.append(
            f"/metrics names every database and target, {', '.join(restricted)} too, to anyone who"
            " may connect: set server.admin_listen to serve it elsewhere"
        )
    return found
