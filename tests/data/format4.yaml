network:
  links: ../../jobs/town/links.csv
  demand: ../../jobs/town/trips.csv
  turns: ../../jobs/town/turns.csv
  u_turns: true
  delay_alpha: 0.5
  delay_beta: 4
alpha: 0
schemes:
  - {name: licence, links: {touching: [C]}, per: trip, optimize: {max: 5}}
  - {name: distance, links: {touching: [C]}, per: length, cap: 6, profile: [1, 3]}
