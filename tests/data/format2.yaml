network:
  links: ../../jobs/sumalee2006/links.csv
  demand: ../../jobs/sumalee2006/trips.csv
  nodes: ../../jobs/sumalee2006/nodes.csv
  time_unit: hour
  elasticity: -0.3
model: {choice: trees, flow_error: 0.01, quantiles: 2}
objective: welfare
alpha: [0, 0.05]
store: {pairs: true}
classes:
  - {name: cars, share: 0.9, value_of_time: {uniform: [6, 30]}}
  - {name: lorries, share: 0.1, value_of_time: 60, pce: 2.5, banned: [7]}
schemes:
  - {name: gates, links: {cordon: [5]}, profile: [0, 1], optimize: {max: 4, robust: true}, toll_multiplier: {lorries: 2}}
  - {name: where, links: [4, 14, 21], toll: best, count: 2, optimize: {max: 4}}
