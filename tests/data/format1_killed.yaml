network: {links: grid/links.csv, demand: grid/demand.csv}
alpha: [0.05, 0.1]
schemes:
  - {name: cordon, links: {cordon: [44, 45, 54, 55]}, profile: {from: 0, to: 4, points: 21}, optimize: {max: 4}}
  - {name: pair, links: [1, 3], toll: independent, optimize: {max: 4, starts: 2}}
  - {name: single, links: [5, 7, 9, 11, 13, 15], toll: each, optimize: {max: 4}}
