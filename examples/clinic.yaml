# An Open-RMF nav graph: one corridor with a charger at each end, and a one-way loop past the wards.
building_name: clinic
levels:
  L1:
    vertices:
      - [0, 0, {name: west_dock, is_charger: true}]
      - [10, 0, {name: pharmacy}]
      - [30, 0, {name: laboratory}]
      - [40, 0, {name: east_dock, is_charger: true}]
      - [30, 15, {name: ward_a}]
      - [10, 15, {name: ward_b}]
    lanes:
      - [0, 1, {}]
      - [1, 0, {}]
      - [1, 2, {}]
      - [2, 1, {}]
      - [2, 3, {}]
      - [3, 2, {}]
      - [2, 4, {}]
      - [4, 5, {speed_limit: 0.5}]
      - [5, 1, {}]
