import re
import typing
from pathlib import Path

import pytest

from gateway import config, presets, settings
from gateway.access import passwords
from gateway.config import ConfigError
from tests.support.gateway import ROOT

TARGET = '[targets.a]\nurl = "z3950://127.0.0.1:1/db"\n'
DATABASE = '[databases.all]\ntargets = ["a"]\n'
MINIMAL = TARGET + DATABASE


def parse(text):
    return config.parse(text, Path("/etc/tarjoman"))


def problems(text):
    with pytest.raises(ConfigError) as caught:
        parse(text)
    return str(caught.value)


def in_target(line):
    return f"{TARGET}{line}\n{DATABASE}"


def with_url(url):
    return f'[targets.a]\nurl = "{url}"\n{DATABASE}'


def test_the_default_address_is_loopback():
    assert parse(MINIMAL).server.listen == "127.0.0.1:2210"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_a_file_reads_the_same_however_an_editor_saved_it(tmp_path, encoding, newline):
    path = tmp_path / "gateway.toml"
    path.write_bytes(f'{MINIMAL}title = "کتاب é"\n'.replace("\n", newline).encode(encoding))
    assert config.load(path).databases["all"].title == "کتاب é"


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    path = tmp_path / "gateway.toml"
    path.write_bytes(f'{MINIMAL}title = "é"\n'.encode("cp1252"))
    with pytest.raises(ConfigError, match=r"gateway\.toml: line 5 is not UTF-8"):
        config.load(path)


def test_only_a_file_that_is_served_needs_a_database(tmp_path):
    path = tmp_path / "gateway.toml"
    path.write_text(TARGET)
    assert list(config.load(path, serving=False).targets) == ["a"]
    with pytest.raises(ConfigError, match="nothing is published"):
        config.load(path)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ConfigError, match=r"none\.toml: No such file"):
        config.load(tmp_path / "none.toml")


def test_a_value_from_the_environment_stays_text(monkeypatch):
    monkeypatch.setenv("SECRET", 'a"b\\\n${HOME}')
    monkeypatch.delenv("ABSENT", raising=False)
    text = in_target('password = "${SECRET}"\nuser = "${ABSENT:-guest}"\ngroup = "$${SECRET} $$5"')
    target = parse(text).targets["a"]
    assert target.password.get_secret_value() == 'a"b\\\n${HOME}'
    assert (target.user, target.group) == ("guest", "${SECRET} $$5")


def test_paths_are_relative_to_the_file(tmp_path):
    (tmp_path / "my books.mrc").touch()
    path = tmp_path / "gateway.toml"
    path.write_text(f'[targets.a]\nurl = "file:my books.mrc"\nindex_file = "a.db"\n{DATABASE}')
    target = config.load(path).targets["a"]
    assert (target.url, target.index_file) == (f"file:{tmp_path}/my books.mrc", f"{tmp_path}/a.db")


@pytest.mark.parametrize("name", ["my books.mrc", "کتاب.mrc", "100%25.mrc"])
def test_a_file_is_named_by_its_path_or_its_url(tmp_path, name):
    path = tmp_path / name
    path.touch()
    for url in (f"file:{path}", path.as_uri(), path.as_uri().replace("//", "//localhost")):
        assert parse(with_url(url)).targets["a"].url == f"file:{path}"


@pytest.mark.parametrize(
    ("login", "user", "password"),
    [
        ("ann:p%40ss", "ann", "p@ss"),
        ("ann:p@s#s?:", "ann", "p@s#s?:"),
        ("ann@example.org:pass", "ann@example.org", "pass"),
    ],
)
def test_a_login_is_moved_out_of_the_url(login, user, password):
    target = parse(with_url(f"Z3950://{login}@127.0.0.1:1/db")).targets["a"]
    assert (target.url, target.user) == ("z3950://127.0.0.1:1/db", user)
    assert target.password.get_secret_value() == password


@pytest.mark.parametrize("host_and_path", ["127.0.0.1", "127.0.0.1:1", "127.0.0.1:1/db"])
def test_an_at_sign_in_a_parameter_does_not_change_the_host(host_and_path):
    url = f"http://{host_and_path}?mail=ann@example.org"
    assert parse(with_url(url)).targets["a"].url == url


def test_a_targets_own_keys_override_its_preset():
    text = in_target('preset = "koha"\ndrop_fields = []\nindexes = { title = 5, dc.date = false }')
    target = parse(text).targets["a"]
    assert target.only_listed_indexes
    assert target.drop_fields == []
    assert [target.indexes[name] for name in ("title", "year", "isbn")] == [5, False, 7]


@pytest.mark.parametrize("name", presets.names())
def test_every_preset_passes_the_checks(name):
    url = "http://127.0.0.1:1/db" if "sru" in name else "z3950://127.0.0.1:1/db"
    own = "" if "url" in presets.load(name) else f'url = "{url}"\n'
    assert parse(f'[targets.a]\npreset = "{name}"\n{own}{DATABASE}').targets["a"].preset == name


RULE = '[[rules]]\nsource = "marc21"\n'
WRONG = [
    (in_target("timout = 3"), 'targets.a.timout: unknown key; did you mean "timeout"?'),
    (in_target("dedup = true"), "targets.a.dedup: unknown key; it belongs under [databases.NAME]"),
    (MINIMAL + "[sever]", 'sever: unknown key; did you mean "server"?'),
    (in_target('flavour = "MARC21"'), 'did you mean "marc21"?'),
    (in_target('flavour = "x"'), 'flavour: must be one of "marc21", "unimarc", "iranmarc", "auto"'),
    (in_target('timeout = "8"'), "targets.a.timeout: must be a number, without quotes"),
    (in_target("timeout = 0"), "targets.a.timeout: must be greater than 0"),
    (in_target("timeout = nan"), "targets.a.timeout: must be a finite number"),
    (in_target("connections = true"), "targets.a.connections: must be a whole number"),
    (in_target("password = 1234"), "targets.a.password: must be text, in quotes"),
    (in_target('preset = "bfn"'), 'targets.a.preset: unknown preset "bfn"; did you mean "bnf"?'),
    (in_target('charset = "windos-1256"'), 'did you mean "windows-1256"?'),
    (in_target('query_charset = "auto"'), "targets.a.query_charset: unknown character set"),
    (in_target("indexes.titel = 4"), 'indexes.titel: unknown index; did you mean "title"?'),
    (in_target('indexes."dc.titel" = 4'), 'unknown index; did you mean "dc.title"?'),
    (in_target("indexes.title = 1.5"), "indexes.title: must be text, a whole number or false"),
    (in_target('indexes.title = "use=4"'), "targets.a.indexes.title: must be a use attribute"),
    (in_target('attributes = "phrase"'), "targets.a.attributes: must be pairs"),
    (in_target('drop_fields = ["952", "95"]'), 'targets.a.drop_fields[1]: "95" is not like'),
    (in_target('mirrors = ["z3950://m/db", "ftp://m"]'), "targets.a.mirrors[1]: must be z3950://"),
    (in_target('mirrors = ["z3950://m/db", " Z3950://m/db"]'), "mirrors[1]: repeats an address"),
    (in_target('proxy = "socks5://p:1"'), "targets.a.proxy: "),
    (in_target('lacks = ["any", "nonsense"]'), "targets.a.lacks[1]: "),
    (in_target("drop_fields = [952]"), "targets.a.drop_fields[0]: must be text"),
    (in_target('known_item = "a and"'), "targets.a.known_item: must be a CQL query"),
    (in_target('syntax = "usmark"'), 'targets.a.syntax: unknown record syntax "usmark"; did'),
    (in_target('ca_file = "ca.pem"'), "ca_file: there is no file /etc/tarjoman/ca.pem"),
    (in_target(f"ca_file = '{__file__}'"), "has no PEM certificate"),
    (in_target('index_file = "a/b.db"'), "index_file: there is no folder /etc/tarjoman/a"),
    (in_target('flavour = "USMARC"'), '"auto"; did you mean "marc21"?'),
    (with_url("z3950://a..invalid/db"), "targets.a.url: must name a host, and"),
    (TARGET + '[databases.x]\ntargets = ["loc"]', "add [targets.loc] with a url, or with preset"),
    (TARGET + '[databases.".."]\ntargets = ["a"]', 'databases."..": the name is part of a URL'),
    (TARGET.replace(".a]", '.""]'), 'targets."": the name cannot be empty'),
    (MINIMAL + '[clients."a:b"]\npassword = "p"', 'clients."a:b": the name cannot have a colon'),
    (with_url("127.0.0.1:210/db"), "targets.a.url: must be z3950://host:port/database"),
    (with_url("z39.50://127.0.0.1/db"), 'did you mean "z3950"?'),
    (with_url("z3950://127.0.0.1:210"), "targets.a.url: must name a database"),
    (with_url("http://127.0.0.1:99999/"), "targets.a.url: must name a host"),
    (with_url("file:gone.mrc"), "targets.a.url: there is no file /etc/tarjoman/gone.mrc"),
    ("[targets.a]\n" + DATABASE, "targets.a.url: is required"),
    ("[[targets]]\n" + DATABASE, "targets: must be a table"),
    (TARGET + '[databases.x]\ntargets = ["A"]', 'targets[0]: unknown target "A"; did you mean "a"'),
    (TARGET + '[databases.x]\ntargets = ["a", "a"]', 'targets[1]: "a" is listed twice'),
    (TARGET + "[databases.x]\ntargets = []", "databases.x.targets: must not be empty"),
    (TARGET + '[databases.Metrics]\ntargets = ["a"]', "databases.Metrics: the names metrics"),
    (TARGET + '[databases."a b"]\ntargets = ["a"]', 'databases."a b": the name is part of a URL'),
    (MINIMAL + '[databases.ALL]\ntargets = ["a"]', 'differs from "all" only in case'),
    (MINIMAL + 'charset = "utf-16"', "databases.all.charset: MARC cannot be carried in utf-16"),
    (MINIMAL + 'record_schema = "modz"', 'unknown schema "modz"; did you mean "mods"?'),
    (MINIMAL + 'allow = ["10.0.0.0/33"]', "databases.all.allow[0]: "),
    (MINIMAL + '[clients.c]\npassword = "p"\ndatabases = ["al"]', 'did you mean "all"?'),
    (MINIMAL + "[clients.c]", "clients.c.password: give either password or password_hash"),
    (MINIMAL + '[clients.c]\npassword = ""', "clients.c.password: must not be empty"),
    (MINIMAL + '[clients.c]\npassword = "${NO_SUCH}"', "clients.c.password: the environment"),
    (MINIMAL + '[server]\nlisten = "2210"', "server.listen: must be HOST:PORT"),
    (MINIMAL + '[server]\nadmin_listen = "127.0.0.1:2210"', "admin_listen: must differ"),
    (MINIMAL + RULE + 'tag = "59"\nto = "300"', "rules[0].tag: must be a tag"),
    (MINIMAL + RULE + 'tag = "590"\nto = "300"\nindicators = "1"', "rules[0].indicators: "),
    (MINIMAL + RULE + 'tag = "590"\nto = "300"\nsubfields.ab = "a"', "rules[0].subfields.ab: "),
    (MINIMAL + RULE + 'tags = "590"', 'rules[0].tags: unknown key; did you mean "tag"?'),
    (MINIMAL + "title = “Books”", "line 5, column 9); the line has U+201C"),
    (MINIMAL + 'title = "C:\\Users"', "'single quotes'"),
]


@pytest.mark.parametrize(("text", "expected"), WRONG, ids=[pair[1][:45] for pair in WRONG])
def test_a_mistake_is_named_by_its_path(text, expected):
    assert expected in problems(text)


def test_every_mistake_is_listed_at_once():
    assert len(problems(in_target('timout = 3\nflavour = "x"\nrate = -1')).splitlines()) == 3


@pytest.mark.parametrize(
    "text",
    [
        in_target('pasword = "hunter2"'),
        in_target('password = ["hunter2"]'),
        in_target("password = hunter2"),
        in_target('password = "hunter2'),
        with_url("ftp://ann:hunter2@127.0.0.1/db"),
        with_url("z3950://ann:hunter2/db"),
        with_url("z3950://ann:a/hunter2@127.0.0.1/db"),
        MINIMAL + '[clients.c]\npassword_hash = "hunter2"',
        MINIMAL + '[cache]\nredis = "tcp://:hunter2@127.0.0.1"',
        MINIMAL + '[cache]\nredis = "redis://:hunter2"',
    ],
)
def test_no_secret_reaches_an_error(text):
    assert "hunter2" not in problems(text)


def test_a_hash_is_accepted():
    text = f'{MINIMAL}[clients.c]\npassword_hash = "{passwords.make("x")}"'
    assert passwords.parse(parse(text).clients["c"].password_hash.get_secret_value()).matches("x")


def test_the_manual_lists_every_key_under_its_section_and_no_other():
    manual = (ROOT / "docs/configuration.md").read_text()
    for name, field in settings.Settings.model_fields.items():
        model = (typing.get_args(field.annotation) or [field.annotation])[-1]
        section = re.search(rf"^## `\[+{name}\b.*?(?=^## |\Z)", manual, re.M | re.S)[0]
        assert set(re.findall(r"^\| `(\w+)` \|", section, re.M)) == set(model.model_fields), name
