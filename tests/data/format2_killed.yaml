network:
  links: grid/links.csv
  demand: grid/demand.csv
  time_unit: minute
model: {flow_error: 0.001}
objective: welfare
alpha: [0.05, 0]
classes:
  - {name: cars, share: 1, value_of_time: {lognormal: {median: 15, sigma: 0.6}}}
schemes:
  - {name: gates, links: [131, 133, 135, 137], toll: each, optimize: {max: 4}}
