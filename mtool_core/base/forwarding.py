"""Keeping a module's old path importable after its names have moved."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class Forwarder:
    """An import hook. `moves` gives, for each old module of `package`, the modules that now hold its names."""

    def __init__(self, package: str, moves: Mapping[str, Sequence[str]]) -> None:
        self.package = package
        self.moves = {f"{package}.{old}": [f"{package}.{name}" for name in new] for old, new in moves.items()}

    def install(self) -> None:
        """Call it last in the package's `__init__`. An old module that still exists must be imported by then."""
        sys.meta_path.append(self)  # last, so that it is asked only for what no file provides
        for old in self.moves.keys() & sys.modules.keys():
            self._forward(sys.modules[old])
        names = vars(sys.modules[self.package])
        for name, value in [*names.items()]:  # a later import of an old module must not displace its namesake
            if f"{self.package}.{name}" in self.moves:
                import_module(f"{self.package}.{name}")
                names[name] = value
        names["__getattr__"] = self._submodule

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self.moves else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own kind of module will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self._names(module.__name__))

    def _names(self, old: str) -> dict[str, Any]:
        homes = map(import_module, reversed(self.moves[old]))
        return {name: value for home in homes for name, value in vars(home).items() if _is_public(name)}

    def _forward(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            if _is_public(name) and name in (names := self._names(module.__name__)):
                return names[name]
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = moved

    def _submodule(self, name: str) -> ModuleType:
        """`mtool_core.errors`, after no more than `import mtool_core`."""
        if f"{self.package}.{name}" not in self.moves:
            raise AttributeError(f"module {self.package!r} has no attribute {name!r}")
        return import_module(f"{self.package}.{name}")


def _is_public(name: str) -> bool:
    return not name.startswith("_") or name == "__version__"
