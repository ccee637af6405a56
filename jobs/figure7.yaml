# Figure 7: revenue, travel time and objective against a uniform toll on [14, 15, 16].
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0, 0.3, 1, 3]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 1, points: 101}
    optimize: {max: 1}
