# Figure 5: the gradient by differences and by sensitivity, for Clark's method with the optimal step.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
model: {choice: clark, solver: optimal-step, gradient: both}
alpha: [0.3, 1, 3]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 1, points: 51}
