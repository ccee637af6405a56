network: {links: ../../jobs/sumalee2006/links.csv, demand: ../../jobs/sumalee2006/demand.csv}
model: {gradient: both}
alpha: [0, 1]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 1, points: 20}
    optimize: {max: 1, robust: true}
  - {name: pair, links: [4, 7], toll: independent, optimize: {max: 1, starts: 2}}
  - {name: where, links: [1, 4, 21], toll: best, count: 2, search: greedy, optimize: {max: 1}}
  - {name: given, tolls: {4: 0.24, 13: 0.1}}
