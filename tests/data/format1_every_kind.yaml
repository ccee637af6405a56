network: {links: ../../jobs/sumalee2006/links.csv, demand: ../../jobs/sumalee2006/demand.csv}
objective: welfare
store: {flows: true}
alpha: [0, 1]
schemes:
  - {name: cordon, links: {cordon: [5]}, profile: [0, 0.1, 0.3], optimize: {max: 1, robust: true}}
  - {name: single, links: [4, 7], toll: each, profile: [0.05], optimize: {max: 1, robust: true}}
  - {name: pair, links: [4, 7], toll: independent, optimize: {max: 1, starts: 2, robust: true}}
  - {name: where, links: [1, 4, 21], toll: best, count: 2, optimize: {max: 1, robust: true}}
  - {name: given, tolls: {4: 0.24, 13: 0.1}}
