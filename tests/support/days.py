"""Studies with periods: a corridor of two roads, and the town's day."""

from town import CENTRE, TURNS

CORRIDOR_DAY = {"peak": (1, 4200), "shoulder": (2, 5000), "day": (6, 6000)}  # Hours and trips.
TOWN_DAY = [
    {"name": "am", "hours": 2, "share": 0.3},
    {"name": "midday", "hours": 6, "share": 0.45},
    {"name": "pm", "hours": 2, "share": 0.25},
]
DAILY_TRIPS = 7  # Over the town's table, which is a peak hour's.
CORDON = {"name": "s", "links": {"cordon": CENTRE}}


def corridor(folder, **network):
    """That of data/corridor_periods.csv, with a trip table for each period."""
    header = "link_id,from_node,to_node,free_flow_time,capacity,b,power,length"
    (folder / "links.csv").write_text(f"{header}\n1,O,D,10,2000,0.15,4,9\n2,O,D,15,1500,0.15,4,12")
    for name, (_, trips) in CORRIDOR_DAY.items():
        (folder / f"{name}.csv").write_text(f"origin,destination,trips\nO,D,{trips}")
    files = {"links": str(folder / "links.csv"), "demand": str(folder / "{period}.csv")}
    return {
        "network": {**files, "time_unit": "minute", **network},
        "periods": [{"name": name, "hours": hours} for name, (hours, _) in CORRIDOR_DAY.items()],
        "objective": "welfare",
    }


def town_day(base=TURNS, **network):
    network = {**base, "demand_scale": DAILY_TRIPS, **network}
    return {"network": network, "periods": TOWN_DAY, "objective": "welfare"}


def uneven_day(folder, **network):
    """A small grid whose periods have other pairs, other tolls and another closed link."""
    rows = ["link_id,from_node,to_node,free_flow_time,capacity,b,power,length,toll,late_toll"]
    ends = "AB BC AD BE CF DE EF BA CB DA EB FC ED FE".split()
    for index, (tail, head) in enumerate(ends):
        time, toll = 3 + index % 4, 0.3 * (index == 5)
        rows.append(f"{tail}{head},{tail},{head},{time},{500 + 90 * index},0.6,3,{time},{toll},0.1")
    (folder / "links.csv").write_text("\n".join(rows))
    tables = {
        "am": "A,F,1500 A,C,600 D,C,900 B,F,400",
        "noon": "A,F,1800 D,C,1100 F,A,1300",
        "pm": "A,F,300 A,C,500 F,A,1600 C,D,800",
    }
    for name, trips in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(["origin,destination,trips", *trips.split()]))
    files = {"links": str(folder / "links.csv"), "demand": str(folder / "{period}.csv")}
    return {
        "network": {**files, "time_unit": "minute", **network},
        "periods": [
            {"name": "am", "hours": 1},
            {"name": "noon", "hours": 3, "capacity_hours": 2, "closed": ["BE"]},
            {"name": "pm", "hours": 1, "columns": {"toll": "late_toll"}},
        ],
        "classes": [
            {"name": "cars", "share": 0.8, "value_of_time": 15},
            {"name": "vans", "share": 0.2, "value_of_time": 40, "pce": 2, "toll_multiplier": 1.5},
        ],
        "objective": "welfare",
    }
