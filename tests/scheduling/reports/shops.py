"""Plants whose plans can be worked out on paper. Numbers are hours after Monday midnight."""

from scheduling.reports.index import PlanIndex
from tests.scheduling.engine.builder import Shop, rule


def indexed(shop):
    solved = shop.solve(work_limit=0, time_limit=0)
    return PlanIndex(solved.problem, solved.plan)


def spinning():
    """One cycle of two runs of 10 kg, by a crew that works from 08:00 to 16:00.

    Setup 8-12, load 12-14, run 14-20, unload 32-33, load 33-35, run 35-41, unload 56-57.
    """
    shop = Shop()
    shop.resource("frame")
    shop.resource("crew", crew=True, calendar=shop.shift())
    times = {"setup_time": 4, "load_time": 2, "run_time": 6, "unload_time": 1}
    shop.cycle(
        "spin", item="yarn", on="frame", crew="crew", runs_per_cycle=2, yield_per_run=10, **times
    )
    shop.order("Y1", "yarn", 20, customer="Knits")
    return shop


def painting():
    """White 0-2, a changeover 2-3 with the fitter, black 3-6, which is an hour late."""
    shop = Shop()
    shop.resource("fitter", crew=True)
    shop.matrix("colours", rule("white", "black", 1, 50, resource="fitter"), rule("", "", 9))
    shop.resource("line", setup_matrix="colours", setup="white")
    shop.operation("mix white", item="white", duration=2, on="line", setup="white")
    shop.operation("mix black", item="black", duration=3, on="line", setup="black")
    shop.order("W", "white", due=2, customer="Walls")
    shop.order("B", "black", due=5, customer="Boats")
    return shop


def joinery():
    """Two logs are in stock and two arrive at 5. Sawing is 5-7, and the tables are made 7-10."""
    shop = Shop()
    shop.resource("saw")
    shop.resource("bench")
    shop.stock("log", 2)
    shop.supplier("log", 5, supplier="Forest", cost=3)
    shop.operation("cut", item="plank", duration=2, on="saw", uses={"log": 0.5})
    shop.operation("join", item="table", duration=3, on="bench", uses={"plank": 4})
    shop.order("T1", "table", 2, min_shipment=2)
    return shop
