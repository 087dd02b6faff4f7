"""Keeping old import paths working after a module has moved, or a name has changed."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


class Forwarder(Loader):
    """An import hook for one package. All module names are given without the name of the package.

    Parameters
    ----------
    package
        The name of the package.
    moves
        For each old module, the modules that now hold its names. The old module may still exist.
    renamed
        For each current module, the old and the new name of everything in it that was renamed.
    """

    def __init__(
        self,
        package: str,
        moves: Mapping[str, Sequence[str]],
        renamed: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        self.package = package
        self.moves = {f"{package}.{old}": [f"{package}.{name}" for name in new] for old, new in moves.items()}
        self.renamed = {f"{package}.{module}": names for module, names in (renamed or {}).items()}
        self.parents = {old.rpartition(".")[0] for old in self.moves}
        self.watched = self.moves.keys() | self.renamed.keys() | self.parents

    def install(self) -> None:
        """Start forwarding. Call it last in the package's `__init__`."""
        sys.meta_path.insert(0, self)
        for name in self.watched & sys.modules.keys():
            self.add_old_names(sys.modules[name])
        # Importing the old module `prior` would replace the function `prior`. Do that now, and undo it.
        public = vars(sys.modules[self.package])
        for name, value in list(public.items()):
            if f"{self.package}.{name}" in self.moves:
                import_module(f"{self.package}.{name}")
                public[name] = value

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        """Tell Python how to load a module that has old names. Other modules are not affected."""
        if name not in self.watched:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # no file provides it now
            return ModuleSpec(name, self, is_package=name in self.parents)
        spec.loader = _CurrentModuleLoader(self, spec.loader)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        """Fill an old module, which no file provides any more, with its names."""
        vars(module).update(self.names_of(module.__name__))

    def names_of(self, module: str) -> dict[str, Any]:
        """Return the public names that a module used to have, with their values from where they are now."""
        names: dict[str, Any] = {}
        for home in [*reversed(self.moves.get(module, [])), *({module} & self.renamed.keys())]:
            values = vars(import_module(home))
            names |= {name: value for name, value in values.items() if _is_public(name)}
            names |= {old: values[new] for old, new in self.renamed.get(home, {}).items() if new in values}
        return names

    def add_old_names(self, module: ModuleType) -> None:
        """Let a module that still exists answer for the names and the submodules that it used to have."""

        def old_attribute(name: str) -> Any:
            submodule = f"{module.__name__}.{name}"
            if _is_public(name) and not _has_submodule(module, name):
                if submodule in self.watched:
                    return import_module(submodule)
                if name in (names := self.names_of(module.__name__)):
                    return names[name]
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = old_attribute


class _CurrentModuleLoader(Loader):
    def __init__(self, forwarder: Forwarder, loader: Loader) -> None:
        self.forwarder, self.loader = forwarder, loader

    def exec_module(self, module: ModuleType) -> None:
        self.loader.exec_module(module)
        self.forwarder.add_old_names(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)  # such as get_source, for tracebacks and doctests


def _has_submodule(module: ModuleType, name: str) -> bool:
    """Whether a file provides it. Python imports such a submodule itself, after it finds no attribute."""
    spec = PathFinder.find_spec(name, getattr(module, "__path__", []))
    return spec is not None and spec.loader is not None


def _is_public(name: str) -> bool:
    return not name.startswith("_") or name == "__version__"
