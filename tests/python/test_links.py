"""Links, node tables and features for each kind, from files and from data frames."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rwne

KITCHEN = Path(__file__).resolve().parents[2] / "examples/kitchen"
NAMES = ("ingredients", "menus", "recipes", "cuisines")


def train(read, **more):
    ingredients, menus, recipes, cuisines = (read(KITCHEN / f"{name}.csv") for name in NAMES)
    links = [(menus, "menu", "recipe"), {"path": recipes, "source": "recipe", "targets": ["methods=method"]}]
    return rwne.train(ingredients, "best", cuisines, recipes, links=links, nodes=recipes, **more)


@pytest.fixture(scope="module")
def model():
    return train(pd.read_csv)


def test_frames_give_the_vectors_of_their_files(model):
    from_files = train(Path)
    assert model.names == from_files.names and np.array_equal(model.vectors, from_files.vectors)
    assert model.kinds == ["recipe", "ingredient", "menu", "method"]


def test_questions_take_kinds_plain_ids_and_columns(model):
    titles = pd.read_csv(KITCHEN / "recipes.csv", index_col="recipe")["title"]
    offered = model.recommend(4, top=3, for_="menu", show="title", plain_ids=True)
    assert len(offered) == 3 and all(title == titles[recipe] for recipe, _, title in offered)
    assert model.recommend(4) == model.recommend("recipe:4")
    assert {name.partition(":")[0] for name, _ in model.recommend(4, among="method")} == {"method"}
    assert model.similar("tofu", top=1, among="ingredient", show=["title"])[0][2] is None
    assert list(model.recommend_for(model.names_of("menu"), plain_ids=True)) == list(range(1, 11))
    assert "tofu" in model and 4 not in model
    with pytest.raises(KeyError, match="'recipe:4' or 'menu:4'"):
        model.similar(4)
    with pytest.raises(ValueError, match="one kind at a time"):
        model.similar_for(["menu:4", "recipe:4"], plain_ids=True)

    found = model.classify(plain_ids=True, show="title")
    assert found[25][0][::2] == ("japanese", titles[25]) and found.baseline_micro_f1 == pytest.approx(1 / 3)
    assert sorted(model.cluster(3, for_="menu", plain_ids=True)) == list(range(1, 11))
    assert sorted(model.classify({1: "a", 2: "a", 4: "b", 5: "b"}, for_="menu", plain_ids=True)) == [3, 6, 7, 8, 9, 10]


def test_a_node_table_may_come_with_the_question(model):
    prices = pd.DataFrame({"price": np.arange(10) + 0.5}, index=pd.Index(range(1, 11), name="menu"))
    near = model.similar("menu:1", among="menu", nodes=prices, show="price", plain_ids=True)
    assert len(near) == 9 and all(float(price) == menu - 0.5 for menu, _, price in near)
    with pytest.raises(ValueError, match="price"):
        model.similar("menu:1", show="price")


def test_a_run_from_frames_is_saved_whole(model, tmp_path):
    model.save(tmp_path / "saved")
    train(pd.read_csv, out=tmp_path / "trained")
    saved, trained = (rwne.resume(tmp_path / name, {"train.epochs": 130}) for name in ("saved", "trained"))
    assert np.array_equal(saved.vectors, trained.vectors)
    assert saved.similar(25, top=1, among="recipe", show="title", plain_ids=True)[0][::2] == (9, "Miso soup with tofu")


def test_one_frame_gives_edges_links_and_lists():
    films = pd.DataFrame(
        {
            "film": [1, 2, 3],
            "director": list("aab"),
            "genres": [["war", "drama"], ["war"], ["farce"]],
            "year": [9, 9, 1],
        }
    )
    found = rwne.train(films, source="film", target="director", where="year > 5", links=[(films, "film", "genres")])
    assert sorted(found.names) == ["director:a", "film:1", "film:2", "genres:drama", "genres:war"]


def test_features_for_each_kind():
    ingredients, recipes = (pd.read_csv(KITCHEN / f"{name}.csv") for name in ("ingredients", "recipes"))
    sorts = pd.DataFrame({"ingredient": ["tofu", "miso", "lime", "yuzu"], "sort": ["soy", "soy", "citrus", "citrus"]})
    found = rwne.train(ingredients, features=[recipes, sorts], settings={"graph.sides": True})
    assert found.similar("yuzu", top=1, among="ingredient")[0][0] == "lime"
    assert found.names_of("recipe") == list(range(1, 26))


@pytest.mark.parametrize("link", [("menus.csv", "menu"), {"path": "menus.csv"}, (np.eye(2), 1, 2)])
def test_a_link_of_another_form_is_refused(link):
    with pytest.raises(ValueError, match="link"):
        rwne.train(KITCHEN / "ingredients.csv", links=[link])
