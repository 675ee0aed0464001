"""Small files in the formats of electric vehicle routing."""

EVRP = """\
Name: a cross
TYPE: EVRP
OPTIMAL_VALUE: 0
VEHICLES: 1
DIMENSION: 3
STATIONS: 1
CAPACITY: 10
ENERGY_CAPACITY: 90
ENERGY_CONSUMPTION: 1.5
EDGE_WEIGHT_FORMAT: EUC_2D
NODE_COORD_SECTION
1 0 0
2 50 0
3 0 10.5
4 40 0
DEMAND_SECTION
1 0
2 7
3 6
STATIONS_COORD_SECTION
4
DEPOT_SECTION
1
-1
EOF
"""
SCHNEIDER = """\
StringID   Type  x     y    demand  ReadyTime  DueDate  ServiceTime
D0         d     0.0   0.0  0.0     0.0        400.0    0.0
S0         f     0.0   0.0  0.0     0.0        400.0    0.0
S7         f     30.0  0.0  0.0     0.0        400.0    0.0
C3         c     40.0  0.0  10.0    50.0       60.0     5.0
C12        c     0.0   20.0 15.0    45.0       55.0     8.0

Q Vehicle fuel tank capacity /100.0/
C Vehicle load capacity /200.0/
r fuel consumption rate /2.0/
g inverse refueling rate /0.5/
v average Velocity /1.0/
"""
VRP_REP = """\
<?xml version="1.0" encoding="UTF-8"?>
<instance>
<network>
<nodes>
<node id="0" type="0"><cx>0</cx><cy>0</cy></node>
<node id="1" type="1"><cx>60</cx><cy>0</cy></node>
<node id="2" type="2"><cx>50</cx><cy>0</cy><custom><cs_type>quick</cs_type></custom></node>
</nodes>
<euclidean/><decimals>14</decimals>
</network>
<fleet><vehicle_profile type="0">
<departure_node>0</departure_node><arrival_node>0</arrival_node>
<max_travel_time>8</max_travel_time><speed_factor>30</speed_factor>
<custom>
<consumption_rate>100</consumption_rate><battery_capacity>10000</battery_capacity>
<charging_functions><function cs_type="quick">
<breakpoint><battery_level>0</battery_level><charging_time>0</charging_time></breakpoint>
<breakpoint><battery_level>8000</battery_level><charging_time>0.5</charging_time></breakpoint>
<breakpoint><battery_level>10000</battery_level><charging_time>1</charging_time></breakpoint>
</function></charging_functions>
</custom>
</vehicle_profile></fleet>
<requests><request id="1" node="1"><service_time>0.25</service_time></request></requests>
</instance>
"""
VRPTW = """\
NAME: three
TYPE: VRPTW
DIMENSION: 3
CAPACITY: 12
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
DEMAND_SECTION
1 0
3 9
2 5
TIME_WINDOW_SECTION
1 0 100
2 20 30
3 0 15
DEPOT_SECTION
1
-1
EOF
"""
