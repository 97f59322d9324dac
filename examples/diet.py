"""The cheapest day's food that keeps each nutrient within a range.

A two-sided constraint is one row with one dual, whose sign tells which side binds.
"""

import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive"; optional once the package is installed)

RANGES = {"energy": (2000, 2400), "protein": (70, 120), "fat": (50, 70), "fibre": (25, 40)}
# For 100 g: the price, and then each nutrient in the order above. The figures are illustrative.
FOODS = {
    "oats": (0.15, 380, 13, 7, 10),
    "milk": (0.10, 64, 3.4, 3.6, 0),
    "eggs": (0.45, 143, 13, 10, 0),
    "beans": (0.20, 130, 9, 0.5, 7),
    "rice": (0.18, 360, 7, 0.6, 1),
    "oil": (0.30, 880, 0, 100, 0),
}

model = pyo.ConcreteModel()
model.eat = pyo.Var(list(FOODS), bounds=(0, 5))
model.cost = pyo.Objective(expr=sum(FOODS[food][0] * model.eat[food] for food in FOODS))


@model.Constraint(list(RANGES))
def intake(model, nutrient):
    place = 1 + list(RANGES).index(nutrient)
    least, most = RANGES[nutrient]
    return least, sum(FOODS[food][place] * model.eat[food] for food in FOODS), most


model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

results = pyo.SolverFactory("adaptive").solve(model)
pyo.assert_optimal_termination(results)

print(f"cost {pyo.value(model.cost):.4f}")
for food, amount in model.eat.items():
    print(f"{food:8} {100 * amount.value:6.1f} g")
for nutrient, row in model.intake.items():
    dual = model.dual[row]
    side = "at its least" if dual > 1e-9 else "at its most" if dual < -1e-9 else "inside its range"
    print(f"{nutrient:8} {pyo.value(row.body):6.1f}   dual {dual:8.5f}   {side}")
