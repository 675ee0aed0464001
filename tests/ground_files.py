"""Small maps, graphs and matrices of our own making, in each format that is read."""

import io
import json

import numpy as np
import yaml
from input_files import TABLE, box, collection, feature
from PIL import Image

TIMES = [[0, 1.5, 2], [3, 0, np.inf], [5, 6, 0]]
STOPS = [{"location": [8, 47]}, {"location": [8.1, 47]}, {"location": [8, 47.1]}]
OSRM = {
    "code": "Ok",
    "durations": [[0, 1.5, 2], [3, 0, None], [5, 6, 0]],
    "sources": STOPS,
    "destinations": STOPS,
}
NAMED = ",a,b,c\na,0,1.5,2\nb,3,0,\nc,5,6,0\n"
ROS = {
    "image": "map.pgm",
    "resolution": 0.5,
    "origin": [-1, 2, 0],
    "negate": 0,
    "occupied_thresh": 0.65,
    "free_thresh": 0.196,
}
PGM = b"P5\n# saved by a robot\n3 2\n255\n" + bytes([0, 205, 254, 254, 254, 100])
RMF = """\
building_name: tower
levels:
  L1:
    lanes: [[0, 1, {speed_limit: 0.5}], [1, 0, {speed_limit: 0}]]
    vertices: [[0, 0, {name: dock, is_charger: true}], [3, 4, {name: '', lift: A}]]
  L2:
    lanes: [[0, 1, {}], [1, 0, {}]]
    vertices: [[3, 4, {lift: A}], [3, 6, {name: dock, is_charger: false}]]
"""
GRAPHML = """\
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d9" for="edge" attr.name="length" attr.type="string"/>
<key id="d3" for="edge" attr.name="geometry"/><key id="d4" for="edge" attr.name="lanes"/>
<key id="d1" for="node" attr.name="y"/><key id="d2" for="node" attr.name="x"/>
<key id="d0" for="graph" attr.name="crs"/>
<graph edgedefault="directed">
<node id="5498460458"><data key="d1">47</data><data key="d2">8</data></node>
<node id="2"><data key="d1">47</data><data key="d2">8.001</data></node>
<edge source="5498460458" target="2"><data key="d9">95</data></edge>
<edge source="5498460458" target="2"><data key="d9">80.5</data><data key="d4">['4', '3']</data>
<data key="d3">LINESTRING (8 47, 8.0005 47.0001, 8.001 47)</data></edge>
<data key="d0">epsg:4326</data></graph></graphml>
"""


def route_graph(*edges, second=1):
    nodes = [({"id": 0}, [0, 0]), ({"id": second, "frame": "map"}, [3, 4])]
    features = [
        {"properties": has, "geometry": {"type": "Point", "coordinates": at}} for has, at in nodes
    ]
    line = {"type": "MultiLineString", "coordinates": [[0, 0], [99, 99]]}
    features += [{"properties": {"id": 7, **edge}, "geometry": line} for edge in edges]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def ground_samples() -> dict[str, tuple[dict[str, str | bytes], dict[str, object]]]:
    """For each ground, the files of a problem that has a plan, tasks first, and its options."""
    floor = np.full((8, 12), 254, np.uint8)
    floor[:5, 6] = 0
    png = io.BytesIO()
    Image.fromarray(floor).save(png, "png")
    room = {"tasks": "id,x,y,kind\nd,0,3,depot\na,4,5,task\nb,0.2,5,task\n"}
    on_map = {"map": "map", "speed": 1}
    lanes = (
        {"startid": 0, "endid": 1, "metadata": {"speed_limit": 25}},
        {"startid": 1, "endid": 0, "metadata": {"abs_speed_limit": 1}, "cost": 70},
    )
    streets = GRAPHML.replace('"directed"', '"undirected"')
    pond = feature("Polygon", [box(8.5004, 47.4002, 8.5008, 47.4008)])
    mast = feature("Point", [8.502, 47.4015], radius=10)
    return {
        "pgm": (
            room | {"map": yaml.dump(ROS), "map.pgm": b"P5\n12 8\n255\n" + floor.tobytes()},
            on_map | {"robot_radius": 0.3},
        ),
        "png": (
            room | {"map": yaml.dump(ROS | {"mode": "scale"}), "map.pgm": png.getvalue()},
            on_map,
        ),
        "rmf": ({"tasks": RMF}, {"speed": 1}),
        "nav2": (room | {"map": route_graph(*lanes)}, on_map),
        "graphml": ({"tasks": TABLE, "map": streets}, on_map),
        "nodes": ({"tasks": streets}, {"depots": "2", "speed": 1}),
        "named": ({"tasks": "id\na\nb\nc\n", "times": NAMED}, {"matrix": "times", "depots": "a"}),
        "bare": (room | {"times": "0;1,5;2\n3;0;-\n5;6;0\n"}, {"matrix": "times", "speed": 2}),
        "osrm": ({"tasks": json.dumps(OSRM)}, {"depots": "0"}),
        "npy": ({"tasks": npy(TIMES)}, {"depots": "0"}),
        "zones": (
            {"tasks": TABLE, "zones": json.dumps(collection(pond, mast))},
            {"avoid": "zones", "speed": 10, "wind": "2@90"},
        ),
    }
