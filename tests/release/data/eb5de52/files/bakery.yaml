# It has an anchor, a merge, and words that YAML would take for booleans.
variables:
  at: [home, mill]
  oven: [off, on]
  fed: bool
  flour: {min: 0, max: 6}
actions:
  - &walk {name: go to mill, cost: 4, sets: {at: mill}}
  - {<<: *walk, name: go home, sets: {at: home}}
  - {name: buy flour, cost: 1.5, needs: {at: mill}, adds: {flour: 2}}
  - {name: light the oven, needs: {at: home, flour: {">=": 3, "!=": 5}}, sets: {oven: on}}
  - {name: bake, cost: 2, needs: {at: home, oven: on}, sets: {fed: yes}, adds: {flour: -3}}
