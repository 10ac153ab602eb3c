import pandas as pd

from dissertation.mismatch.chapter.analysis.states import at_workplace


def test_searchers_at_the_workplace_follow_the_jobs_and_keep_their_total():
    panel = pd.DataFrame({"t": 2010, "sector": ["city", "suburb"], "searchers": [100.0, 100.0]})
    panel = panel.assign(employment=[3000.0, 1000.0], early_employees=1000.0)
    assert at_workplace(panel)["searchers"].tolist() == [150, 50]
