# Figure 4: the gradient by differences and by sensitivity, for Monte Carlo with successive averages.
network: {links: sumalee2006/links.csv, demand: sumalee2006/demand.csv, nodes: sumalee2006/nodes.csv}
model: {choice: monte-carlo, solver: msa, gradient: both, difference_step: 0.0005}
alpha: [0.3, 1, 3]
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 1, points: 51}
