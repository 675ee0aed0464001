# A ROS map, as Nav2's map saver writes it: a floor of 60 m by 30 m, with eight racks.
image: warehouse.png
mode: trinary
resolution: 0.25
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
