# A cordon, an area licence and a capped distance charge round the centre of a made-up town.
# Lengths are in km, and the trips are those of a morning's peak hour. See docs/tariffs.md.
network:
  links: town/links.csv
  demand: town/trips.csv
  nodes: town/nodes.csv
  turns: town/turns.csv
  time_unit: minute
  delay_alpha: 0.5
  delay_beta: 4
  elasticity: -0.4
objective: welfare
alpha: 0.05
classes:
  - {name: cars, share: 1, value_of_time: 15}
schemes:
  - name: cordon
    links: {cordon: town/centre.geojson}
    profile: {from: 0, to: 4, points: 17}
    optimize: {max: 4}
  - name: area licence
    links: {touching: town/centre.geojson}
    per: trip
    profile: {from: 0, to: 4, points: 17}
    optimize: {max: 4}
  - name: capped distance
    links: {touching: town/centre.geojson}
    per: length
    cap: 2
    profile: {from: 0, to: 1, points: 17}
    optimize: {max: 1}
