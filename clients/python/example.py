"""Plans a plant for three seconds. Arguments: ADDRESS INSTANCE.json PLAN.json"""

import sys

import apiplan
from apiplan_client import Client, ServerError

address, instance_file, plan_file = sys.argv[1:]
try:
    with Client(address) as client:
        for result in client.solve_iter(apiplan.Instance.read(instance_file), time_limit=3):
            print(f"{result.outcome}: {result.cost:,.2f}")
except (apiplan.InputError, ServerError) as error:
    sys.exit(str(error))
result.write(plan_file)
