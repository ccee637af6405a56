# Two briefs for the made-up town: hold the radial roads below capacity, and raise a given sum.
# Lengths are in km. Trips and costs are those of a morning's peak hour. See docs/planning.md.
network:
  links: town/links.csv
  demand: town/trips.csv
  nodes: town/nodes.csv
  turns: town/turns.csv
  time_unit: minute
  currency: "€"
  delay_alpha: 0.5
  delay_beta: 4
  elasticity: -0.4
objective: welfare
alpha: 0.05
model: {choice: trees}
classes:
  - {name: cars, share: 1, value_of_time: 15, external_cost: 0.04}
schemes:
  - name: radials at 0.8
    links: {where: {link_type: radial}}
    toll: target
    target: {volume_capacity: 0.8}
    optimize: {max: 1.5}
  - name: revenue floor
    links: {cordon: town/centre.geojson}
    collection_cost: {per_link: 20, per_payment: 0.1}
    profile: {from: 0, to: 4, points: 17}
    optimize:
      max: 4
      require:
        - {revenue_change: {min: 15000}}
