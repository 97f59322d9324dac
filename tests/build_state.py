"""Finds out whether the code that Python imports is the code in the checkout."""

import re
from importlib.machinery import EXTENSION_SUFFIXES

CIMPORT = re.compile(r"^(?:from\s+([\w.]+)\s+)?cimport\s+([^#\n]+)", re.MULTILINE)


def faults(checkout, imported, interpreted):
    """What is wrong with the package folder `imported`, as the build of the folder `checkout`."""
    found = []
    is_in_place = imported.resolve() == checkout.resolve()
    for source in sorted(checkout.rglob("*.py")):
        name = source.relative_to(checkout.parent)
        twin = imported / source.relative_to(checkout)
        binary = next(filter(lambda path: path.exists(), _binaries(twin)), None)
        types = source.with_suffix(".pxd")
        is_hot = types.exists() and source.stem != "native"
        if not is_in_place and (
            _differs(source, twin) or _differs(types, twin.with_suffix(".pxd"))
        ):
            found.append(f"{name} differs from the installed copy in {imported}")
        elif binary is None:
            if is_hot and not interpreted:
                found.append(f"{name} is not compiled")
        elif interpreted or not is_hot:
            found.append(f"{name} should run interpreted, but {binary.name} shadows it")
        elif is_in_place:
            inputs = {source} | _with_cimports(types, checkout.parent, set())
            newest = max(inputs, key=lambda path: path.stat().st_mtime)
            if newest.stat().st_mtime > binary.stat().st_mtime:
                found.append(f"{name} was compiled before {newest.name} last changed")
    return found


def _binaries(source):
    return [source.with_name(source.stem + suffix) for suffix in EXTENSION_SUFFIXES]


def _differs(source, twin):
    return source.exists() and (not twin.exists() or twin.read_bytes() != source.read_bytes())


def _with_cimports(types, root, seen):
    """Adds a .pxd file to `seen`, with those that it cimports, directly or not."""
    if types.exists() and types not in seen:
        seen.add(types)
        for package, names in CIMPORT.findall(types.read_text(encoding="utf-8")):
            for module in [
                package,
                *(f"{package}.{name}" for name in re.findall(r"[\w.]+", names)),
            ]:
                _with_cimports(root / (module.strip(".").replace(".", "/") + ".pxd"), root, seen)
    return seen
