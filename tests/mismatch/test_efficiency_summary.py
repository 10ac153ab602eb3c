import numpy as np
import pandas as pd

from dissertation.mismatch import estimate_efficiency


def test_the_summary_says_whether_alpha_was_estimated():
    searchers, vacancies = np.random.default_rng(0).uniform(100, 900, (2, 30))
    hires = 0.2 * vacancies**0.3 * searchers**0.7
    columns = {"searchers": searchers, "vacancies": vacancies, "hires": hires}
    panel = pd.DataFrame(columns).assign(t=range(30), sector="north")
    assert "0.5 (fixed)" in estimate_efficiency(panel).summary()
    text = estimate_efficiency(panel, alpha="estimate").summary()
    assert "0.3 (standard error" in text and "north" in text
