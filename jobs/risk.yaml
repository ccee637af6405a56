# Does a toll on the links into node 5 hold up when demand and capacity are in doubt?
network: {links: sumalee2006/links.csv, demand: sumalee2006/trips.csv, elasticity: -0.5}
alpha: 0.3
objective: welfare
schemes:
  - name: cordon
    links: [14, 15, 16]
    profile: {from: 0, to: 0.15, points: 16}
    optimize: {max: 0.3, robust: true}
scenarios:
  - {name: link 16 shut, closed: [16]}
  - {name: growth, demand_scale: [1, 1.1, 1.2, 1.3], elasticity: [-0.2, -0.5, -0.8]}
  - name: risk
    samples: 256
    demand_scale: {normal: {mean: 1, sd: 0.08}}
    capacity_scale: {uniform: [0.9, 1.1]}
    elasticity: {triangular: [-0.8, -0.5, -0.1]}
