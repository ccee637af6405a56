# A first study, on the test network of Sumalee, Connors and Watling (2006).
#   tollsweep check study.yaml
#   mpirun -np 2 tollsweep run study.yaml
#   tollsweep report study.h5 -o report
network:
  links: links.csv        # Paths are relative to this file.
  demand: demand.csv
  nodes: nodes.csv        # A layout for the maps.
objective: {mu: 0.5}      # mu * revenue - (1 - mu) * travel time
alpha: [0.3, 1, 3]        # The scale of the perception errors; 0 is Wardrop's equilibrium.
schemes:
  - name: cordon
    links: {cordon: [5]}  # The links that enter node 5.
    profile: {from: 0, to: 1, points: 51}
    optimize: {max: 1}
  - name: single
    links: all
    toll: each            # Each link in turn.
    optimize: {max: 1}
