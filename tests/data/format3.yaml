network: {links: ../../jobs/sumalee2006/links.csv, demand: ../../jobs/sumalee2006/demand.csv}
alpha: 1
schemes:
  - {name: gates, links: [14, 15, 16], optimize: {max: 1, robust: true}}
scenarios:
  - {name: all travel, demand: ../../jobs/sumalee2006/trips.csv, closed: [12]}
  - {name: risk, samples: 3, demand_scale: {normal: {mean: 1, sd: 0.1}}}
