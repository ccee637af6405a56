# Figures 2 and 3: revenue, travel time and objective with each link tolled in turn.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: 1
schemes:
  - name: real links
    links: all
    toll: each
    profile: {from: 0, to: 1, points: 101}
  - name: no-travel links
    links: [2, 3, 13, 17, 22, 23]
    toll: each
    profile: {from: 0, to: 1, points: 101}
