"""The released names, members and signatures of the Python packages and of the C and JavaScript clients."""

import importlib
import inspect
import json
import re
from pathlib import Path

import msgspec
import pytest
from releases import RELEASES, cases, recorded

PROTOCOL = Path(__file__).parents[2] / "protocol"


def parameters(function):
    """Each as [name, kind, default], where a required one has None for its default."""
    signature = inspect.signature(function).parameters.values()
    defaults = {each.name: repr(each.default) for each in signature if each.default is not each.empty}
    if inspect.isclass(function) and issubclass(function, msgspec.Struct):
        made = [field for field in msgspec.structs.fields(function) if field.default_factory is not msgspec.NODEFAULT]
        defaults |= {field.name: repr(field.default_factory()) for field in made}
    return [
        [
            *(
                ("", each.kind.name, "")
                if "VAR" in each.kind.name
                else (each.name, each.kind.name, defaults.get(each.name))
            )
        ]
        for each in signature
        if each.name != "self"
    ]


def check_signature(function, released):
    required = {name for name, _, default in released if default is None}
    # A call that gave a required argument still works when that argument has gained a default.
    now = [[name, kind, None if name in required else default] for name, kind, default in parameters(function)]
    positional = [each for each in released if each[1].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional, function
    assert [each for each in released if each not in now] == [], f"{function} has lost parameters"
    assert [each for each in now if each not in released and each[2] is None] == [], f"{function} requires more"


@pytest.mark.parametrize(("release", "path", "released"), cases("names", "python"))
def test_a_python_name_is_as_released(release, path, released):
    module_name, _, name = path.rpartition(".")
    module = importlib.import_module(module_name)
    value = getattr(module, name)
    assert name in getattr(module, "__all__", [name])
    if "value" in released:
        assert value == released["value"]
    if "parameters" in released:
        check_signature(value, released["parameters"])
    if "tag" in released:
        assert [value.__struct_config__.tag_field, value.__struct_config__.tag] == released["tag"]
    if "bases" in released:
        assert set(released["bases"]) <= {base.__name__ for base in value.__mro__}
    for member, signature in released.get("members", {}).items():
        if signature is None:
            assert hasattr(value, member) or any(member in inspect.get_annotations(base) for base in value.__mro__)
        else:
            check_signature(getattr(value, member), signature)


def c_declarations():
    """Functions with their parameters' types, and the words that each struct and enum declares."""
    text = re.sub(r"/\*.*?\*/", "", (PROTOCOL / "c" / "anyplan.h").read_text(), flags=re.S)
    functions = {
        name: [" ".join(returns.split()), *(" ".join(re.sub(r"\w+$", "", each).split()) for each in taken.split(","))]
        for returns, name, taken in re.findall(
            r"^static inline ([\w *]+?)\s*\b(anyplan_[a-z]\w*)\(([^)]*)\)", text, re.M
        )
    }
    bodies = re.findall(r"^typedef (enum|struct)[\w ]*\{([^\n]*|.*?\n)\} (anyplan_[a-z]\w*);", text, re.M | re.S)
    types = {
        name: re.findall(r"ANYPLAN_\w+" if kind == "enum" else r"(\w+)(?:\[\w+\])?[,;]", body)
        for kind, body, name in bodies
    }
    return {"functions": functions, "types": types, "macros": re.findall(r"^#define (ANYPLAN_[A-Z]\w*)", text, re.M)}


@pytest.mark.parametrize("release", RELEASES)
def test_the_c_header_is_as_released(release):
    now, released = c_declarations(), recorded(release, "names")["c"]
    assert {name: now["functions"].get(name) for name in released["functions"]} == released["functions"]
    assert set(released["macros"]) <= set(now["macros"])
    for name, members in released["types"].items():
        assert [member for member in now["types"][name] if member in members] == members, name


@pytest.mark.parametrize("suffix", [".js", ".d.ts"])
@pytest.mark.parametrize("release", RELEASES)
def test_the_javascript_client_declares_what_was_released(release, suffix):
    """It reads the source, so that it needs neither Node nor the package's dependencies."""
    package, released = PROTOCOL / "js", recorded(release, "names")["javascript"]
    assert json.loads((package / "package.json").read_text())["name"] == "anyplan"
    text = "\n".join(path.read_text() for path in package.glob(f"*{suffix}"))
    for name in released[suffix]:
        assert re.search(rf"^export (?:(?:\w+ )+{name}\b|(?:type )?\{{[^}}]*\b{name}\b)", text, re.M), name
    for name in released["members"]:
        assert re.search(rf"^ +(?:async |get |readonly )?{name}\??[(<:]", text, re.M), name
