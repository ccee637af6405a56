# Tolls in money on the chapter's network, with three kinds of traveller. See docs/classes.md.
network:
  links: sumalee2006/links.csv
  demand: sumalee2006/trips.csv
  nodes: sumalee2006/nodes.csv
  time_unit: hour
  elasticity: -0.3
objective: welfare
alpha: 0.05
classes:
  - {name: commuters, share: 0.6, value_of_time: {lognormal: {median: 15, sigma: 0.6}}}
  - {name: others, share: 0.3, value_of_time: {uniform: [6, 30]}, elasticity: -0.6}
  - {name: lorries, share: 0.1, value_of_time: 60, pce: 2.5, toll_multiplier: 3, banned: [7, 14]}
schemes:
  - name: gates
    links: {cordon: [5]}
    profile: {from: 0, to: 4, points: 21}
    optimize: {max: 4}
  - name: lorries free
    links: {cordon: [5]}
    toll_multiplier: {lorries: 0}
    optimize: {max: 4}
