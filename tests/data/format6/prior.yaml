network:
  links: ../../../jobs/sumalee2006/links.csv
  demand: ../../../jobs/sumalee2006/demand.csv
  counts: counts.csv
  time_unit: hour
alpha: 0.3
objective: welfare
classes:
  - {name: cars, share: 0.9, value_of_time: 1}
  - {name: lorries, share: 0.1, value_of_time: 3, pce: 2}
calibrate: {adjust: [demand, capacity], doubt: 0.1, folds: 2, draws: 2}
schemes:
  - {name: cordon, links: {cordon: {around: [5], within: [4, 5, 6]}}, optimize: {max: 1, max_links: 9}}
  - {name: first best, links: all, toll: marginal}
