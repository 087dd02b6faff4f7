"""Finding a stock's relatives in the data of Then et al. (2015), on which the calibrated prior rests."""

from collections import Counter
from functools import cache
from typing import NamedTuple

from mtool_core.base.errors import join
from mtool_core.sources import names, shipped
from mtool_core.sources.fishlife import Match
from mtool_core.sources.taxon import Taxon

LEVELS = ("order", "family", "genus")
ORDER_DEPTH, FAMILY_DEPTH, GENUS_DEPTH = 1, 2, 3


class Node(NamedTuple):
    """The taxon in the data that is closest to a stock.

    Attributes
    ----------
    depth
        1 for an order, 2 for a family and 3 for a genus. It is 0 if the data have no relative of the stock.
    name
        The name of that taxon in the data.
    """

    depth: int
    name: str


NO_RELATIVES = Node(0, "")


def match_taxon(taxon: Taxon) -> Node:
    """Return the closest match in the data: the genus, then the family, then the order.

    Classifications differ, so the levels above the match are those of the data, and not those of `taxon`.

    Examples
    --------
    >>> match_taxon(Taxon("Gadus morhua"))
    Node(depth=3, name='Gadus')
    """
    parents = shipped.calibration()["parents"]
    for depth, name in ((GENUS_DEPTH, taxon.genus), (FAMILY_DEPTH, taxon.family), (ORDER_DEPTH, taxon.order)):
        name = name.strip().capitalize()
        if name in parents[LEVELS[depth - 1]]:
            return Node(depth, name)
    return NO_RELATIVES


def place(taxon: Taxon, match: Match | None, by_list: bool) -> tuple[Node, str]:
    """Return a stock's closest taxon in the data, and a message that describes it.

    The user's own names come first. FishLife's `match` supplies the family and order if that finds closer relatives.
    With `by_list`, mtool's list of names may do the same. Without it, the message only suggests what the list found.
    """
    node = match_taxon(taxon)
    credit = ""
    if match:
        fishlife_node = match_taxon(Taxon(taxon.species, taxon.family or match.family, match.order))
        if fishlife_node.depth > node.depth:
            node, credit = fishlife_node, ", as classified by FishLife"

    listed_node = _node_by_list(taxon) if node.depth < FAMILY_DEPTH else NO_RELATIVES
    if listed_node.depth <= node.depth:
        return node, _describe(node, credit)
    if by_list:
        return listed_node, _describe(listed_node, "")
    level = LEVELS[listed_node.depth - 1]
    suggestion = f"To use closer relatives from those data, give {listed_node.name} as the {level}."
    return node, f"{_describe(node, credit)} {suggestion}"


def _node_by_list(taxon: Taxon) -> Node:
    """Return the closest taxon in the data, with the family and order taken from mtool's list of names.

    The list splits many families and orders of the data. Such a taxon goes where most of its genera are in the data.
    """
    fish = names.placed(taxon)
    if not fish:
        return NO_RELATIVES
    node = match_taxon(Taxon(fish.genus, fish.family))
    if node.depth:
        return node
    families, orders = _genus_counts()
    if fish.family in families:
        return Node(FAMILY_DEPTH, _most_common(families[fish.family]))
    if fish.order in orders:
        return Node(ORDER_DEPTH, _most_common(orders[fish.order]))
    return match_taxon(Taxon(order=fish.order))


def _most_common(counts: Counter[str]) -> str:
    name, _ = counts.most_common(1)[0]
    return name


@cache
def _genus_counts() -> tuple[dict[str, Counter[str]], dict[str, Counter[str]]]:
    """For each family of the list, count its genera in each family of the data. Return that, and the same for orders."""
    parents = shipped.calibration()["parents"]
    families: dict[str, Counter[str]] = {}
    orders: dict[str, Counter[str]] = {}
    for genus, family in parents["genus"].items():
        fish = names.find(genus)
        if not fish or fish.genus != genus:
            continue
        families.setdefault(fish.family, Counter())[family] += 1
        if fish.order:
            order = parents["family"][family]
            orders.setdefault(fish.order, Counter())[order] += 1
    return families, orders


def _describe(node: Node, credit: str) -> str:
    if not node.depth:
        return (
            "mtool did not adjust the calibrated prior with the M of related species. "
            "Its data on M (Then et al. 2015) have no fish of this genus, family or order."
        )
    parents = shipped.calibration()["parents"]
    lineage = []
    name = node.name
    for level in reversed(LEVELS[: node.depth]):
        lineage.append(f"{level} {name}")
        name = parents[level][name]
    return (
        "mtool adjusted the calibrated prior with the M of related species in the data of Then et al. (2015): "
        f"{join(lineage)}{credit}."
    )
