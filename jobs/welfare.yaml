# Tolls that maximise social welfare: on a cordon, and on every link.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
objective: welfare
alpha: [0, 0.3, 1]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 0.3, points: 61}
    optimize: {max: 1}
  - name: everywhere
    links: all
    toll: independent
    optimize: {max: 1}
