"""Prints the optimum of a zone that builds plants: switch_models.py lp|milp SOLVER

It writes its inputs into the working folder. In the MILP, plants come in whole units.
"""

import math
import sys
from pathlib import Path

import switch_model
from switch_model import solve

kind, solver = sys.argv[1:]
hours = range(12)
modules = (
    "timescales financials balancing.load_zones energy_sources.properties generators.core.build "
    "generators.core.dispatch generators.core.no_commit energy_sources.fuel_costs.simple reporting"
).split() + ["generators.core.gen_discrete_build"] * (kind == "milp")
tables = {
    "periods": ["INVESTMENT_PERIOD,period_start,period_end", "2030,2030,2039"],
    "timeseries": [
        "TIMESERIES,ts_period,ts_duration_of_tp,ts_num_tps,ts_scale_to_period",
        f"day,2030,2,{len(hours)},3652.5",
    ],
    "timepoints": ["timepoint_id,timestamp,timeseries", *(f"{t},h{t},day" for t in hours)],
    "financials": ["base_financial_year,discount_rate,interest_rate", "2030,0.05,0.07"],
    "load_zones": ["LOAD_ZONE", "town"],
    "loads": [
        "LOAD_ZONE,TIMEPOINT,zone_demand_mw",
        *(f"town,{t},{400 + 170 * math.sin(t / 2):.1f}" for t in hours),
    ],
    "fuels": ["fuel,co2_intensity,upstream_co2_intensity", "gas,0.053,0"],
    "non_fuel_energy_sources": ["energy_source", "sun"],
    "fuel_cost": ["load_zone,fuel,period,fuel_cost", "town,gas,2030,6"],
    "gen_info": [
        "GENERATION_PROJECT,gen_tech,gen_load_zone,gen_connect_cost_per_mw,gen_max_age,"
        "gen_is_variable,gen_is_baseload,gen_variable_om,gen_energy_source,"
        "gen_full_load_heat_rate,gen_unit_size",
        "combined,combined,town,0,30,0,0,3,gas,6.7,150",
        "turbine,turbine,town,0,30,0,0,9,gas,10.4,45",
        "solar,solar,town,0,25,1,0,0,sun,.,70",
    ],
    "gen_build_costs": [
        "GENERATION_PROJECT,build_year,gen_overnight_cost,gen_fixed_om",
        "combined,2030,1100000,6000",
        "turbine,2030,600000,5000",
        "solar,2030,800000,9000",
    ],
    "gen_build_predetermined": ["GENERATION_PROJECT,build_year,build_gen_predetermined"],
    "variable_capacity_factors": [
        "GENERATION_PROJECT,timepoint,gen_max_capacity_factor",
        *(f"solar,{t},{max(0, -math.cos(t * math.pi / 6)):.3f}" for t in hours),
    ],
}
inputs = Path("inputs")
inputs.mkdir()
for name, lines in tables.items():
    (inputs / f"{name}.csv").write_text("\n".join(lines) + "\n")
(inputs / "modules.txt").write_text(
    "switch_model\n" + "".join(f"switch_model.{m}\n" for m in modules)
)
(inputs / "switch_inputs_version.txt").write_text(switch_model.__version__)
solve.main(["--solver", solver])
print(Path("outputs/total_cost.txt").read_text().strip())
