"""Missions as DJI's apps and Litchi save them."""

from flights import at
from input_files import zipped

DEPOT = "{},{}".format(*at(0, 0))
SPOTS = [at(100, 0), at(400, 0), at(400, 300), at(100, 300)]


def tags(**values):
    return "".join(f"<wpml:{name}>{value}</wpml:{name}>" for name, value in values.items())


def action(name, **values):
    return tags(action=tags(actionActuatorFunc=name, actionActuatorFuncParam=tags(**values)))


def tilt(pitch, **more):
    return action("gimbalRotate", gimbalPitchRotateEnable=1, gimbalPitchRotateAngle=pitch, **more)


PHOTO = action("takePhoto")


def group(first, *actions, last=None, trigger="reachPoint", every=0):
    span = tags(actionGroupStartIndex=first, actionGroupEndIndex=first if last is None else last)
    cause = tags(actionTrigger=tags(actionTriggerType=trigger, actionTriggerParam=every))
    return tags(actionGroup=span + cause + "".join(actions))


def document(folder, marks, settings=""):
    placemarks = "\n".join(
        f"<Placemark><Point><coordinates>\n{lon},{lat}\n</coordinates></Point>"
        f"{tags(index=index)}{mark}</Placemark>"
        for index, (mark, (lat, lon)) in enumerate(zip(marks, SPOTS, strict=False))
    )
    return (
        '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:wpml="http://www.dji.com/wpmz/1.0.6">'
        f"<Document>{tags(missionConfig=settings)}<Folder>{folder}\n{placemarks}</Folder>"
        "</Document></kml>"
    )


def template(mode, *marks, settings="", folder=""):
    return document(tags(waylineCoordinateSysParam=tags(heightMode=mode)) + folder, marks, settings)


def kmz(*marks, mode="relativeToStartPoint", height=40, edited=None, drone=(77, 1)):
    """A waypoint at each of SPOTS, of which the first ones also have `marks` in them."""
    model = tags(droneInfo=tags(droneEnumValue=drone[0], droneSubEnumValue=drone[1]))
    marks = [tags(executeHeight=height) + mark for mark in (*marks, "", "", "", "")]
    waylines = document(tags(executeHeightMode=mode), marks, model)
    edited = edited or template("relativeToStartPoint")
    return zipped({"wpmz/template.kml": edited, "wpmz/waylines.wpml": waylines})


def litchi(*rows, unit="m"):
    """Each row has what differs from a plain waypoint, and perhaps its `actions`."""
    lines = []
    for row, (latitude, longitude) in zip(rows, SPOTS, strict=False):
        cells = {"latitude": latitude, "longitude": longitude, f"altitude({unit})": 100}
        cells |= {"heading(deg)": 90, f"curvesize({unit})": 0.2, "rotationdir": 0}
        cells |= {"gimbalmode": 0, "gimbalpitchangle": 0}
        for number, pair in enumerate([*row.get("actions", ()), *[(-1, 0)] * 15][:15], 1):
            cells |= dict(zip((f"actiontype{number}", f"actionparam{number}"), pair, strict=True))
        cells |= {"altitudemode": 0, "speed(m/s)": 0, "poi_latitude": 0, "poi_longitude": 0}
        cells |= {f"poi_altitude({unit})": 0, "poi_altitudemode": 0}
        cells |= {"photo_timeinterval": -1, "photo_distinterval": -1}
        lines.append(",".join(str(row.get(title, value)) for title, value in cells.items()))
    return "\n".join([",".join(cells), *lines]) + "\n"
