# A model for docs/models.md: a camper who wants a hot meal.
variables:
  at: [camp, forest, river]
  axe: bool
  fire: bool
  fed: bool
  wood: {min: 0, max: 9}
  fish: {min: 0, max: 3}

actions:
  - {name: go to camp, cost: 5, sets: {at: camp}}
  - {name: go to forest, cost: 5, sets: {at: forest}}
  - {name: go to river, cost: 5, sets: {at: river}}
  - {name: gather sticks, cost: 4, needs: {at: forest}, adds: {wood: 1}}
  - {name: chop, cost: 2, needs: {at: forest, axe: true}, adds: {wood: 2}}
  - {name: catch a fish, cost: 3, needs: {at: river}, adds: {fish: 1}}
  - {name: light a fire, needs: {at: camp}, sets: {fire: true}, adds: {wood: -4}}
  - {name: cook and eat, needs: {at: camp, fire: true}, sets: {fed: true}, adds: {fish: -1}}
