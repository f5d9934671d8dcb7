"""Unusual but lawful data. Each takes a random plant and one of its operations, and alters them."""

from tests.scheduling.engine.builder import after, bucket, changed, flow, load, sub


def edit(shop, operation, **fields):
    shop.change("operations", operation.name, **fields)


def unconstrained_machine(shop, _):
    shop.change("resources", shop.pick("m1", "m3"), type=shop.pick("infinite", "buckets_day"))


def machine_that_stands_still_at_first(shop, _):
    calendar = shop.calendar("starting", bucket(90, start=15))
    shop.change("resources", "m2", efficiency_calendar=calendar)


def crews_as_technicians(shop, _):
    rules = [changed(each, resource="crews") for each in shop.tables["matrices"][0].rules]
    shop.change("matrices", 0, rules=rules)


def two_loads_on_one_resource(shop, operation):
    twice = load(shop.pick("tool", "machines", "quota"), quantity=shop.pick(0, 0.5, 1))
    edit(shop, operation, loads=[*operation.loads, twice, twice])


def load_or_material_of_priority_0(shop, operation):
    loads = [*operation.loads, load("tool", priority=0)]
    edit(shop, operation, loads=loads, flows=[*operation.flows, flow("dust", priority=0)])


def dated_load_on_a_pool(shop, operation):
    edit(shop, operation, loads=[*operation.loads, load("fitters", **shop.dates())])


def other_location_or_none(shop, operation):
    edit(shop, operation, location=shop.pick(None, "depot"))


def material_on_both_sides(shop, operation):
    shop.stock("pallet", 50, location="plant")
    pallets = flow("pallet", -1, location="plant"), flow("pallet", 1, location="plant")
    edit(shop, operation, flows=[*operation.flows, *pallets])


def scrap_that_may_outweigh_the_output(shop, operation):
    shop.stock("filler", 20, location="plant")
    edit(shop, operation, flows=[*operation.flows, flow("filler", 1, fixed=-3, location="plant")])


def step_that_runs_twice(shop, operation):
    if operation.suboperations:
        again = sub(operation.suboperations[0].operation, shop.pick(0, 9))
        edit(shop, operation, suboperations=[*operation.suboperations, again])


def suboperation_of_two_owners(shop, _):
    shared = shop.operation("shared", duration=1, on="tool")
    for each in [each for each in shop.tables["operations"] if each.suboperations][:2]:
        edit(shop, each, suboperations=[*each.suboperations, sub(shared, 5)])


def one_blocker_for_two(shop, operation):
    other = shop.pick(*shop.tables["operations"])
    blocker = shop.routing("permit", shop.operation("apply", duration=3, size_minimum=5))
    for each in (operation, other):
        edit(shop, each, dependencies=[after(blocker)])


def any_operation_delivers(shop, operation):
    shop.order("special", "service", 5, 50, operation=operation.name, location="plant")


def buffer_names_its_operation(shop, operation):
    shop.stock("named", producing=operation.name, location="plant")
    shop.order("named", "named", 3, 50, location="plant")


def lanes_both_ways(shop, _):
    shop.lane(shop.items[-1], "plant", "depot", 4)
    shop.lane(shop.items[-1], "depot", "plant", 4)
    shop.order("remote", shop.items[-1], 5, 60, location="depot")


ODDITIES = (
    unconstrained_machine,
    machine_that_stands_still_at_first,
    crews_as_technicians,
    two_loads_on_one_resource,
    load_or_material_of_priority_0,
    dated_load_on_a_pool,
    other_location_or_none,
    material_on_both_sides,
    scrap_that_may_outweigh_the_output,
    step_that_runs_twice,
    suboperation_of_two_owners,
    one_blocker_for_two,
    any_operation_delivers,
    buffer_names_its_operation,
    lanes_both_ways,
)
