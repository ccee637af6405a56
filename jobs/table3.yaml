# Table 3 of Sumalee, Connors and Watling (2006): the best toll on each link in turn.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0.3, 1, 3]
schemes:
  - name: single
    links: all
    toll: each
    optimize: {max: 1}
