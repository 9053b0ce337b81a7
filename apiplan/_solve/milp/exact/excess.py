"""What a plan costs at least if it has more campaigns of a process than the model allows."""

from apiplan._model.process import duration
from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.orders import Orders
from apiplan._solve.milp.exact.shortfalls import Shortfalls
from apiplan._solve.milp.exact.totals import Production, Totals
from apiplan._solve.milp.program import Program, total
from apiplan._solve.milp.solver import Solver


def excess_cost(network: Network, solver: Solver, index: int, limit: int) -> float:
    """A lower bound, from a linear program that knows only each process's totals. Infinite if there is no such plan."""
    program = Program(solver.stopped)
    production = [_any_production(program, network, process) for process in range(len(network.processes))]
    program.require(production[index].campaigns >= limit + 1)
    totals = Totals(program, network, production, Orders(program, network, [r.batches for r in network.reaches]))
    shortfalls = Shortfalls(program, network)
    for product in network.stored:
        for period in network.checked_periods(product)[:-1]:
            shortfalls.backlog(product, period)
        shortfalls.meet_target(product, network.tables.periods, totals.final_stock(product))
        totals.hold_stock(product, shortfalls)
    _pair_off(program, network, production)
    return solver.solve(program).bound


def _any_production(program: Program, network: Network, index: int) -> Production:
    process, reach, horizon = network.processes[index], network.reaches[index], network.tables.end
    campaigns = program.variable(0, reach.campaigns)
    batches = program.variable(0, reach.batches)
    left_at_setups, left_at_batches = program.variable(), program.variable()
    opens, closes = (reach.windows[0][0], reach.windows[-1][1]) if reach.windows else (0.0, 0.0)
    program.require(batches >= process.min_batches * campaigns)
    program.require(batches <= reach.largest * campaigns)
    program.require(
        left_at_setups >= (horizon - closes + duration(process, 0)) * campaigns + process.batch_time * batches
    )
    program.require(left_at_batches >= (horizon - closes + process.cleaning_time + process.batch_time) * batches)
    program.require(left_at_batches <= (horizon - opens - process.setup_time) * batches)
    return Production(campaigns, batches, left_at_setups, left_at_batches)


def _pair_off(program: Program, network: Network, production: list[Production]) -> None:
    for product, makers, users in zip(network.products, network.makers, network.users, strict=True):
        if product.zero_wait:
            signed = [(1, production[link.process]) for link in makers] + [(-1, production[u.process]) for u in users]
            lag = total(network.processes[u.process].batch_time * production[u.process].batches for u in users)
            program.require(total(sign * part.campaigns for sign, part in signed).equals(0))
            program.require(total(sign * part.batches for sign, part in signed).equals(0))
            program.require(total(sign * part.left_at_batches for sign, part in signed).equals(lag))
