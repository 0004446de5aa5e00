"""Files with the catches of several simulated stocks."""

import numpy as np

from tests.advised_stocks import TrueStock

# Each one's fishing in its last year, against F_MSY.
PRESSURES = {"Cod": 2.4, "Hake": 0.5, "Sole": 1.2, "Ling": 1.0}


def rows_of(name, years=range(2001, 2015)):
    stock = TrueStock(np.linspace(0.3, PRESSURES[name], 15), seed=list(PRESSURES).index(name))
    return [f"{y},{stock.catch[y - 2001]:.0f},{stock.index[y - 2001]:.0f}" for y in years]


def write_stocks(path, names, years=range(2001, 2015), more=()):
    rows = [f"{name},{row}" for name in names for row in rows_of(name, years)]
    path.write_text("\n".join(["Stock,Year,Catch (t),CPUE", *rows, *more]), "utf-8")
    return path


# A stock that cannot be fitted.
NOTHING_CAUGHT = [f"Dab,{year},0,5" for year in range(2001, 2015)]
