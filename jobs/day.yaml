# A flat toll, a given schedule and a toll for each period, on the cordon of a made-up town.
# The town's table is a peak hour's, so nine times it stands for the day. See docs/periods.md.
network:
  links: town/links.csv
  demand: town/trips.csv
  nodes: town/nodes.csv
  time_unit: minute
  delay_alpha: 0.5
  delay_beta: 4
  demand_scale: 9
  elasticity: -0.4
  retiming: 0.05
periods:
  - {name: early, hours: 1, share: 0.05, group: morning}
  - {name: am, hours: 2, share: 0.24, group: morning}
  - {name: midday, hours: 6, share: 0.33, group: morning}
  - {name: pm, hours: 3, share: 0.28, group: evening}
  - {name: night, hours: 12, capacity_hours: 5, share: 0.1, group: evening}
days_per_year: 250
objective: welfare
alpha: 0.05
model: {choice: trees}
classes:
  - {name: cars, share: 1, value_of_time: 15}
schemes:
  - name: flat
    links: {cordon: town/centre.geojson}
    optimize: {max: 4}
  - name: schedule
    links: {cordon: town/centre.geojson}
    periods: {am: 1, pm: 0.5}
    optimize: {max: 4}
  - name: by period
    links: {cordon: town/centre.geojson}
    by_period: true
    optimize: {max: 4}
scenarios:
  - {name: doubt, retiming: [0.01, 0.15]}
