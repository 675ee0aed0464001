"""GraphML, as OSMnx and networkx write it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ...base.input.file import File, quoted
from ...grounds.attributes import Edge, graph_of
from ...grounds.network import Graph


def read(file: File) -> Graph:
    graphs: list[Any] = list(file.xml.iter("graph"))
    if len(graphs) != 1:
        raise file.error(f"holds {len(graphs)} graphs, and must hold one")
    if graphs[0].find("hyperedge") is not None:
        raise file.error("has hyperedges; each edge must join two nodes")
    graph, keys = graphs[0], file.xml.findall("key")
    name_of = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
    defaults = {
        kind: {
            name_of[key.get("id")]: default
            for key in keys
            if key.get("for", "all") in (kind, "all")
            and (default := key.findtext("default", "").strip())
        }
        for kind in ("graph", "node", "edge")
    }

    def attributes(element: Any) -> dict[str, str]:
        given = ((data.get("key"), (data.text or "").strip()) for data in element.findall("data"))
        return defaults[element.tag] | {name_of.get(key, key): text for key, text in given if text}

    nodes: dict[Hashable, dict[str, str]] = {}
    for node in graph.findall("node"):
        name = node.get("id")
        if name is None or name in nodes:
            cause = (
                "a node has no id" if name is None else f"the node id {quoted(name)} is repeated"
            )
            raise file.error(cause, node.line)
        nodes[name] = attributes(node)

    is_directed = graph.get("edgedefault", "undirected").strip().lower() == "directed"
    one_way: list[Edge] = []
    two_way: list[Edge] = []
    for edge in graph.findall("edge"):
        for end in ("source", "target"):
            if edge.get(end) not in nodes:
                raise file.error(f"an edge's {end} {quoted(edge.get(end))} is no node", edge.line)
        is_one_way = edge.get("directed", str(is_directed)).strip().lower() in ("true", "1")
        (one_way if is_one_way else two_way).append(
            (edge.get("source"), edge.get("target"), attributes(edge))
        )
    back = [(head, tail, data) for tail, head, data in two_way] if one_way else []
    crs = attributes(graph).get("crs")
    edges = one_way + two_way + back
    return graph_of(nodes, edges, directed=bool(one_way), crs=crs, to_degrees=True)
