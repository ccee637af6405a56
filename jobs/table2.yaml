# Table 2 of Sumalee, Connors and Watling (2006): one toll for every link.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
alpha: [0.3, 1, 3]
schemes:
  - name: everywhere
    links: all
    toll: independent
    optimize: {max: 1}
