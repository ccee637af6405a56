# Table 1 of Sumalee, Connors and Watling (2006): the best cordon toll around node 5.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0.0001, 0.3, 1, 3, 10]
schemes:
  - name: cordon
    links: [14, 15, 16]
    optimize: {max: 1}
