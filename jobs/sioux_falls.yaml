# A Table 3 sweep of Sioux Falls, and its best five toll points.
# Put the two files in jobs/tntp/ first. They are in the SiouxFalls folder of
# github.com/bstabler/TransportationNetworks.
network: {links: tntp/SiouxFalls_net.tntp, demand: tntp/SiouxFalls_trips.tntp}
alpha: 0.05
schemes:
  - name: single
    links: all
    toll: each
    optimize: {max: 20}
  - name: toll points
    links: all
    toll: best
    count: 5
    optimize: {max: 20}
