import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rwne
import scipy.sparse
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

KARATE = nx.karate_club_graph()
CLUBS = dict(KARATE.nodes(data="club"))
LINKS = nx.to_numpy_array(KARATE, weight=None)


def test_the_estimator_works_in_a_pipeline():
    adjacency, clubs = nx.to_numpy_array(KARATE), list(CLUBS.values())
    pipeline = clone(make_pipeline(rwne.RWNE(dim=16), LogisticRegression())).fit(adjacency, clubs)
    assert pickle.loads(pickle.dumps(pipeline)).score(adjacency, clubs) > 0.9
    assert np.array_equal(pipeline[0].transform(adjacency)[5], pipeline[0].model_[5])
    assert pipeline.predict(adjacency[[0, 33]]).tolist() == ["Mr. Hi", "Officer"]


@parametrize_with_checks([rwne.RWNE(dim=8)])
def test_the_rules_of_scikit_learn(estimator, check):
    if "check_fit2d_predict1d" in str(check):
        # It wants an error for a single flat row, which earlier releases took.
        fitted = estimator.fit(LINKS)
        assert np.array_equal(fitted.transform(LINKS[3]), fitted.transform(LINKS[3:4]))
    else:
        check(estimator)


@pytest.mark.parametrize("matrix", [LINKS, LINKS[:20]], ids=["square", "two-sided"])
@pytest.mark.parametrize("form", [np.array, np.float32, np.bool_, scipy.sparse.csc_matrix])
def test_a_row_has_one_vector_in_any_company(matrix, form):
    fitted = rwne.RWNE(dim=16).fit(matrix)
    whole = fitted.transform(matrix)
    for rows in (slice(5), [18, 3, 14, 3]):
        assert np.array_equal(fitted.transform(form(matrix[rows])), whole[rows])
    assert np.array_equal(whole[:5], fitted.embedding_[:5])
    twins = (matrix == matrix[14]).all(axis=1)
    assert twins.sum() > 1 and np.allclose(whole[14], fitted.embedding_[twins].mean(axis=0))


def test_a_new_row_gets_the_mean_of_its_neighbours():
    fitted = rwne.RWNE(dim=16).fit(LINKS)
    row = np.zeros((1, 34))
    row[0, [5, 30]] = 1, 3
    assert np.allclose(fitted.transform(row), (fitted.model_[5] + 3 * fitted.model_[30]) / 4, atol=1e-6)


def test_set_output_gives_a_frame_with_the_index_of_the_input():
    names = [f"m{node}" for node in KARATE]
    frame = rwne.RWNE(dim=8).set_output(transform="pandas").fit_transform(pd.DataFrame(LINKS, names, names))
    assert list(frame.index) == names and list(frame.columns) == [f"rwne{column}" for column in range(8)]
    assert np.array_equal(frame, rwne.RWNE(dim=8).fit_transform(LINKS))


@pytest.mark.parametrize("missing", ["sklearn", "scipy"])
def test_a_missing_package_names_the_extra(missing):
    code = f"import sys; sys.modules[{missing!r}] = None; import rwne; rwne.train([(1, 2)]); rwne.RWNE"
    errors = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert errors.endswith("pip install 'rwne[sklearn]'\n")
