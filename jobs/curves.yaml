# The objective curves of the chapter's three link sets, across alpha.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0, 0.1, 0.3, 1, 3, 10]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 1, points: 101}
    optimize: {max: 1}
  - name: centre
    links: [8, 11, 14, 15]
    profile: {from: 0, to: 1, points: 101}
    optimize: {max: 1}
  - name: link4
    links: [4]
    profile: {from: 0, to: 1, points: 101}
    optimize: {max: 1}
