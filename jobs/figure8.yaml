# Figure 8: revenue, travel time and objective against a uniform toll on [4].
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0, 0.3, 1, 3]
schemes:
  - name: link4
    links: [4]
    profile: {from: 0, to: 1, points: 101}
    optimize: {max: 1}
