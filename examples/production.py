"""A workshop's weekly plan, and what one more unit of each resource would be worth."""

import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive"; optional once the package is installed)

PROFIT = {"chairs": 45, "tables": 80, "shelves": 30}
AVAILABLE = {"wood": 400, "labour": 450, "varnish": 100}
NEEDS = {
    "chairs": {"wood": 5, "labour": 10, "varnish": 1},
    "tables": {"wood": 20, "labour": 15, "varnish": 3},
    "shelves": {"wood": 10, "labour": 6, "varnish": 2},
}

model = pyo.ConcreteModel()
model.make = pyo.Var(list(PROFIT), domain=pyo.NonNegativeReals)
model.profit = pyo.Objective(
    expr=sum(PROFIT[product] * model.make[product] for product in PROFIT), sense=pyo.maximize
)


@model.Constraint(list(AVAILABLE))
def stock(model, resource):
    used = sum(NEEDS[product][resource] * model.make[product] for product in PROFIT)
    return used <= AVAILABLE[resource]


model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)

results = pyo.SolverFactory("adaptive").solve(model)
pyo.assert_optimal_termination(results)

print(f"profit {pyo.value(model.profit):.2f}")
for product, amount in model.make.items():
    print(f"{product:8} make {amount.value:6.2f}   reduced cost {model.rc[amount]:5.2f}")
for resource, limit in model.stock.items():
    print(f"{resource:8} used {pyo.value(limit.body):6.2f}   shadow price {model.dual[limit]:5.2f}")
