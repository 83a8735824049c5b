import datetime
import io

import numpy as np
import oll
import pandas as pd
import polars as pl
import pytest

DAY = datetime.date(2024, 1, 2)
MORNING, EVENING = (datetime.datetime(2024, 1, 2, hour) for hour in (9, 18))


@pytest.mark.parametrize(
    ("data", "settings", "ranks"),
    [
        ([DAY, EVENING, MORNING], {}, [0, 1, 1]),
        (io.StringIO("key\n10\n9\n"), {}, [0, 0]),
        (io.BytesIO(b"id,x\n10,1\n9,2\n"), {"key": "id"}, [0, 0]),
        (np.array(["2024-01-02T18", "2024-01-02T09"], dtype="datetime64[h]"), {}, [0, 0]),
        (np.array(["2024-03", "2023-12"], dtype="datetime64[M]"), {}, [0, 0]),
        (pd.Series([3, 1, 2], name="id"), {"key": "id"}, [0, 0, 1]),
        (pl.LazyFrame({"key": [3, 1, 2]}), {}, [0, 0, 1]),
        ([3.2019, 11.2018, 1.2020], {}, [0, 1, 0]),
        ({"key": [3, 1, 3], "sign": [1, 1, -1]}, {"op": "sign", "insert": [1], "delete": -1}, [0, 0, 1]),
        ([2, 2], {"base": [1, 3], "unique": True}, [1]),
    ],
)
def test_data_keeps_its_values(data, settings, ranks):
    assert oll.simulate(replay=data, **settings).trace["rank"].to_pylist() == ranks
