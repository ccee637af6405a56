"""Classes, and a small network with every feature that bears on them."""

from program import JOBS, read_csv

COMMUTERS = {"name": "commuters", "value_of_time": {"lognormal": {"median": 15, "sigma": 0.6}}}
OTHERS = {"name": "others", "value_of_time": {"uniform": [6, 30]}}
LORRIES = {"name": "lorries", "value_of_time": 60, "pce": 2.5, "toll_multiplier": 3}


def three_classes(banned):
    return [
        {**COMMUTERS, "share": 0.6},
        {**OTHERS, "share": 0.3},
        {**LORRIES, "share": 0.1, "banned": banned},
    ]


def varied_network(folder, functions=("bpr", "conical", "akcelik"), own_tolls=True, preload=100):
    """The chapter's roads, with lengths, kinds, tolls of their own and other delay functions."""
    parameters = {"bpr": "0.9,3", "conical": "4,", "akcelik": "0.8,0.25"}
    lines = [
        "link_id,from_node,to_node,free_flow_time,capacity,delay_function,alpha,beta,preload,"
        "length,toll,kind"
    ]
    for index, row in enumerate(read_csv(JOBS / "sumalee2006/links.csv")):
        function = functions[index % len(functions)]
        lines.append(
            "{link_id},{from_node},{to_node},{free_flow_time},{capacity},".format(**row)
            + f"{function},{parameters[function]},{preload},{1 + index % 4},"
            + f"{0.2 if own_tolls and index % 5 == 2 else 0},{'AB'[index % 2]}"
        )
    (folder / "varied.csv").write_text("\n".join(lines))
    return {
        "links": str(folder / "varied.csv"),
        "demand": str(JOBS / "sumalee2006/trips.csv"),
        "time_unit": "hour",
    }
