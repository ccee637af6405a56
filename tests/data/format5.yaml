network:
  links: ../../jobs/town/links.csv
  demand: ../../jobs/town/trips.csv
  time_unit: minute
  delay_alpha: 0.5
  delay_beta: 4
  demand_scale: 7
  elasticity: -0.3
  retiming: 0.05
periods:
  - {name: am, hours: 2, share: 0.3, group: early}
  - {name: midday, hours: 6, share: 0.45, group: early, closed: [C-N1]}
  - {name: pm, hours: 3, capacity_hours: 2, share: 0.25}
days_per_year: 250
alpha: 0
objective: welfare
schemes:
  - name: schedule
    links: [N2-N1, S2-S1]
    periods: {am: 1, midday: 0.5}
    optimize: {max: 10, require: [{revenue_change: {max: 3000}, period: am}]}
  - {name: free, links: [N2-N1, S2-S1], by_period: true, optimize: {max: 10, robust: true}}
scenarios:
  - {name: busier, period: am, demand_scale: 1.1}
