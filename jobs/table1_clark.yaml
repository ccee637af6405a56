# Table 1 by the chapter's own method.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
model: {choice: clark, solver: optimal-step}
alpha: [0.0001, 0.3, 1, 3, 10]
schemes:
  - name: cordon
    links: [14, 15, 16]
    optimize: {max: 1}
