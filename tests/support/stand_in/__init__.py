"""FRED, Census and C&SD on loopback, with their quirks, and with faults on demand.

    with StandIn() as stand_in:                      # or the `stand_in` fixture
        subprocess.run(command, env=os.environ | stand_in.environment)
        stand_in.fred.publish("SALES", {"2024-01-01": 5, "2024-02-01": 6}, on="2024-03-10")
        stand_in.inject(faults.status(503), times=2, matching="SALES")

Given the reference folder, it serves the real series there. Any other id gets a synthetic series
that runs up to the present, unless the id contains NOSUCH. It shares no code with the clients.
"""

from tests.support.stand_in import faults
from tests.support.stand_in.census import CENSUS_KEY
from tests.support.stand_in.fred import FRED_KEY
from tests.support.stand_in.server import StandIn

__all__ = ["CENSUS_KEY", "FRED_KEY", "StandIn", "faults"]
