"""What commands do to the payload, which is a dict that holds only what is on or has been set.

| Key | Value |
|---|---|
| sprayer, video, relay N | True |
| trigger | metres between photos |
| timer | seconds between photos |
| servo N, actuator N, zoom, mode | as last set |
| aim | ("angles", pitch, yaw) or ("spot", lat, lon, alt): a gimbal follows the later command |
"""

import math


def apply(state, item, altitude):
    """Changes `state`, and returns the events that the item causes, as kinds and values."""

    def put(key, value):
        state.pop(key, None)
        if value:
            state[key] = value

    match item.command:
        case 216:
            put("sprayer", item.p1 == 1)
        case 181:
            put(f"relay {item.p1:.0f}", item.p2 == 1)
        case 183:
            state[f"servo {item.p1:.0f}"] = item.p2
        case 187:
            for number, value in enumerate(item[2:6], 1):
                if not math.isnan(value):
                    state[f"actuator {number}"] = value
        case 182 | 184:
            return [("pulse", item.p1)]
        case 211:
            return [("grab" if item.p2 else "release", item.p1)]
        case 206:
            # The shot that starts or ends a run of photos counts as part of that run.
            alone = item.p3 == 1 and not item.p1 and "trigger" not in state
            put("trigger", max(item.p1, 0))
            return [("photo", None)] * alone
        case 203:
            return [("photo", None)] * (item.lat == 1)
        case 2000 if item.p3 == 0 and item.p2 > 0:
            put("timer", item.p2)
        case 2000:
            return [("photo", None)] * max(int(item.p3), 1)
        case 2001:
            put("timer", None)
        case 2500 | 2501:
            put("video", item.command == 2500)
        case 530 | 531:
            state["mode" if item.command == 530 else "zoom"] = item.p2
        case 205 | 1000:
            angles = item.p1, (item.p3 if item.command == 205 else item.p2)
            state["aim"] = ("angles", *(0 if math.isnan(one) else one for one in angles))
        case 195 | 201 if item.lat or item.lon:
            state["aim"] = ("spot", round(item.lat, 6), round(item.lon, 6), round(altitude(item)))
        case 195 | 197 | 201 if state.get("aim", [None])[0] == "spot":
            del state["aim"]
    return []
