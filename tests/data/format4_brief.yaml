network: {links: studies/none-binds-at-a-jump/links.csv, demand: studies/none-binds-at-a-jump/trips.csv, time_unit: minute, elasticity: -0.3}
objective: welfare
alpha: 0.05
classes:
  - {name: cars, share: 0.8, value_of_time: 15, external_cost: 0.02}
  - {name: lorries, share: 0.2, value_of_time: 40, pce: 2, external_cost: 0.1}
schemes:
  - {name: floor, links: [1], optimize: {max: 9, require: [{revenue_change: {min: 1850}}]}}
  - {name: gate, links: [1], collection_cost: {per_link: 20, per_payment: 0.01}, optimize: {max: 9, robust: true}}
  - {name: apart, links: all, toll: independent, collection_cost: {per_link: 20}, optimize: {max: 9}}
  - {name: points, links: all, toll: best, count: 2, optimize: {max: 9, require: [{surplus_change: {min: -500}}]}}
scenarios:
  - {name: growth, demand_scale: [0.9, 1.1]}
