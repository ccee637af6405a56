# The best one, two and three toll points.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0.3, 1, 3]
schemes:
  - name: toll points
    links: all
    toll: best
    count: 3
    optimize: {max: 1}
