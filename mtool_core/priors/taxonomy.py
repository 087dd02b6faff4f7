"""Finding a stock's relatives in the data behind the calibrated prior."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from mtool_core.base.errors import join
from mtool_core.sources import names, shipped
from mtool_core.sources.fishlife import Match
from mtool_core.sources.taxon import Taxon

LEVELS = ("order", "family", "genus")


class Node(NamedTuple):
    """The lowest taxon of a stock that the data know. Depth 0 is none, 3 a genus."""

    depth: int
    name: str


def match_taxon(taxon: Taxon) -> Node:
    """Classifications differ, so the lowest known level decides those above it."""
    parents = shipped.calibration()["parents"]
    for depth, name in ((3, taxon.genus), (2, taxon.family), (1, taxon.order)):
        if name.strip().capitalize() in parents[LEVELS[depth - 1]]:
            return Node(depth, name.strip().capitalize())
    return Node(0, "")


def place(taxon: Taxon, match: Match | None, by_list: bool) -> tuple[Node, str]:
    """The node, and a sentence on it. With `by_list`, mtool's list of names may supply the family and order."""
    node, source = match_taxon(taxon), ""
    if (
        match
        and (wider := match_taxon(Taxon(taxon.species, taxon.family or match.family, match.order))).depth
        > node.depth
    ):
        node, source = wider, ", as classified by FishLife"
    if (
        node.depth < 2
        and (fish := names.placed(taxon))
        and (listed := _by_relatives(fish)).depth > node.depth
    ):
        if by_list:
            return listed, _describe(listed, "")
        level = LEVELS[listed.depth - 1]
        return (
            node,
            f"{_describe(node, source)} Those data have closer relatives: give the {level} as {listed.name} to use them.",
        )
    return node, _describe(node, source)


def _by_relatives(fish: names.KnownTaxon) -> Node:
    """The list has split many of the data's families and orders, so a taxon goes where most of its members are."""
    families, orders = _members()
    if (node := match_taxon(Taxon(fish.genus, fish.family))).depth:
        return node
    if fish.family in families:
        return Node(2, families[fish.family].most_common(1)[0][0])
    if fish.order in orders:
        return Node(1, orders[fish.order].most_common(1)[0][0])
    return match_taxon(Taxon(order=fish.order))


@cache
def _members() -> tuple[dict[str, Counter[str]], dict[str, Counter[str]]]:
    """For each family and order of the list, the data's names for those of its genera."""
    parents = shipped.calibration()["parents"]
    families: dict[str, Counter[str]] = {}
    orders: dict[str, Counter[str]] = {}
    for genus, family in parents["genus"].items():
        if (fish := names.find(genus)) and fish.genus == genus:
            families.setdefault(fish.family, Counter())[family] += 1
            if fish.order:
                orders.setdefault(fish.order, Counter())[parents["family"][family]] += 1
    return families, orders


def _describe(node: Node, source: str) -> str:
    if not node.depth:
        return "The Then et al. data have no fish of this genus, family or order, so the calibrated prior uses no relatives."
    parents = shipped.calibration()["parents"]
    path, name = [], node.name
    for level in reversed(LEVELS[: node.depth]):
        path.append(f"{level} {name}")
        name = parents[level][name]
    return f"The calibrated prior uses related species from the Then et al. data: {join(path)}{source}."
