# What a wrong alpha costs, and the tolls that limit that loss.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0, 0.1, 0.3, 1, 3, 10]
schemes:
  - name: cordon
    links: [14, 15, 16]
    optimize: {max: 1, robust: true}
  - name: centre
    links: [8, 11, 14, 15]
    optimize: {max: 1, robust: true}
