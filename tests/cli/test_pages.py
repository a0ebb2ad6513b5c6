"""The server's page and the report's map, in Chromium."""

import csv
import importlib.util
import shutil

import pytest

if shutil.which("chromedriver") is None or importlib.util.find_spec("selenium") is None:
    pytest.skip("conda-forge has no Chromium", allow_module_level=True)

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from served import Server
from support import ROOT, SHOP, rwne, rwne_json


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    for flag in ("headless", "no-sandbox", "disable-gpu", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def texts(browser, selector):
    return [element.text for element in browser.find_elements(By.CSS_SELECTOR, selector) if element.is_displayed()]


def wait_until(browser, condition):
    WebDriverWait(browser, 60, 0.02, [StaleElementReferenceException]).until(lambda _: condition())


def type_into(browser, box, text):
    wait_until(browser, browser.find_element(By.ID, box).is_displayed)
    browser.find_element(By.ID, box).clear()
    browser.find_element(By.ID, box).send_keys(text + Keys.ENTER)


def test_a_person_with_the_token_finds_nodes_and_reasons(browser, shop_run):
    with Server(shop_run, token="open-sesame") as server:
        browser.get(server.url)
        type_into(browser, "token", "wrong")
        wait_until(browser, lambda: texts(browser, "#problem") == ["That is not the server's token."])
        assert texts(browser, "#search") == []
        type_into(browser, "token", "open-sesame")

        type_into(browser, "search", "camp STOVE")
        wait_until(browser, lambda: texts(browser, "#heading") == ["Camp stove P102"])
        nearest = rwne_json("similar", shop_run, "P102", "--among=product", "--show=title")["similar"]
        assert texts(browser, "#similar a") == [answer["title"] for answer in nearest]

        type_into(browser, "search", "1017")
        wait_until(browser, lambda: texts(browser, "#heading") == ["1017 customer"])
        offers = rwne_json("recommend", shop_run, "1017", "--why", "--show=title")["recommended"]
        assert texts(browser, "#recommended span > a") == [offer["title"] for offer in offers]
        reasons = server.post("/v1/nodes", node=offers[0]["because"])["nodes"]
        assert texts(browser, ".reason")[0] == "because of " + ", ".join(node["title"] for node in reasons)

        browser.back()
        browser.refresh()
        wait_until(browser, lambda: texts(browser, "#heading") == ["Camp stove P102"])
        loaded = browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        assert loaded and all(url.startswith(server.url + "/v1/") and "sesame" not in url for url in loaded)
        assert all("401" in entry["message"] for entry in browser.get_log("browser"))


def test_a_person_chooses_a_relation_and_its_direction(tmp_path, browser):
    rwne("train", ROOT / "examples/places.csv", "--preset=fast", "--out", tmp_path / "run")
    with Server(tmp_path / "run") as server:
        browser.get(server.url + "/#node=Basel")
        wait_until(browser, lambda: texts(browser, "#heading") == ["Basel"])
        Select(browser.find_element(By.ID, "relation")).select_by_value("pays_in")
        reason = "because of Basel lies_in Switzerland, Switzerland uses franc"
        wait_until(browser, lambda: texts(browser, ".reason")[:1] == [reason])
        browser.find_element(By.LINK_TEXT, "franc").click()
        wait_until(browser, lambda: texts(browser, "#heading") == ["franc"])
        browser.find_element(By.ID, "reverse").click()
        wait_until(browser, lambda: texts(browser, "#recommended span > a")[:1] == ["Basel"])


def test_names_are_shown_as_text(tmp_path, browser):
    names = ["<img src=x onerror=document.title='run'>", "</script><b>bold", "a&b=c#d %41+", "__proto__", "東京"]
    with (tmp_path / "g.csv").open("w") as file:
        csv.writer(file).writerows([("source", "target"), *zip(names, names[1:] + names[:1], strict=True)])
    rwne("train", tmp_path / "g.csv", "--preset=fast", "--out", tmp_path / "run")
    with Server(tmp_path / "run") as server:
        browser.get(server.url)
        wait_until(browser, lambda: texts(browser, "#matches a") == names)
        for name in names:
            browser.find_element(By.LINK_TEXT, name).click()
            wait_until(browser, lambda name=name: texts(browser, "#heading") == [name])
            assert sorted(texts(browser, "#similar a")) == sorted(set(names) - {name})
            assert browser.title == "rwne" and not browser.find_elements(By.CSS_SELECTOR, "img, b")
        browser.get(server.url + "/#node=<i>nobody")
        wait_until(browser, lambda: "'<i>nobody'" in "".join(texts(browser, "#problem")))
        browser.get_log("browser")


def test_a_person_asks_what_comes_next_with_a_cart_and_a_cap(browser, shop_run):
    with Server(shop_run) as server:
        browser.get(server.url + "/#node=1017")
        wait_until(browser, lambda: texts(browser, "#heading") == ["1017 customer"])
        Select(browser.find_element(By.ID, "question")).select_by_value("next")
        Select(browser.find_element(By.ID, "cap")).select_by_value("department")
        type_into(browser, "like", "P101, P102")
        flags = ["--next", "--most-per=department=2", "--show=title", "--like", "P101", "P102"]
        titles = [offer["title"] for offer in rwne_json("recommend", shop_run, "1017", *flags)["recommended"]]
        wait_until(browser, lambda: texts(browser, "#recommended span > a") == titles)


def test_the_reports_map_can_be_searched_coloured_and_pointed_at(browser, shop_run, tmp_path):
    run = shutil.copytree(shop_run, tmp_path / "run")
    rwne("report", run, "--output", tmp_path / "report.html")
    browser.get((tmp_path / "report.html").as_uri())
    marks = """return [...document.querySelectorAll(".nodes path")].map(
        (mark) => [mark.textContent.split("\\n")[0].split(": ")[0],
                   mark.getAttribute("d"), mark.getAttribute("fill")])"""

    def groups_by_look():
        groups = {}
        for name, outline, fill in browser.execute_script(marks):
            groups.setdefault((outline.split("m")[1], fill), set()).add(name)
        return sorted(map(sorted, groups.values()))

    clusters = {}
    for found in rwne_json("cluster", run)["nodes"]:
        clusters.setdefault(found["cluster"], set()).add(found["node"])
    assert groups_by_look() == sorted(map(sorted, clusters.values()))
    Select(browser.find_element(By.ID, "map-colour")).select_by_visible_text("kind")
    assert texts(browser, ".map .legend li") == ["customer", "product"]
    assert [{name[0] for name in group} for group in groups_by_look()] == [{"1"}, {"P"}]

    type_into(browser, "map-search", "camp STOVE")
    assert texts(browser, "#map-found button") == ["P102: Camp stove"]
    assert len(browser.find_elements(By.CSS_SELECTOR, ".nodes .found")) == 1
    type_into(browser, "map-search", "<b>no such (node")
    assert texts(browser, "#map-status") == ["0 nodes found."]

    with (SHOP / "orders.csv").open() as file:
        bought = [row for row in csv.DictReader(file) if float(row["quantity"]) > 0]
    on_top = browser.find_elements(By.CSS_SELECTOR, ".nodes path")[-1]
    ActionChains(browser).scroll_to_element(on_top).move_to_element(on_top).perform()
    places = {name: outline[1:].split("m")[0] for name, outline, _ in browser.execute_script(marks)}
    node = list(places)[-1]
    ends = {row[end] for row in bought for end in ("customer", "product") if node in (row["customer"], row["product"])}
    drawn = browser.find_element(By.CSS_SELECTOR, ".edges").get_attribute("d").split("M")[1:]
    assert sorted(drawn) == sorted(f"{places[node]}L{places[other]}" for other in ends - {node, ""})
    assert texts(browser, "#hover")[0].startswith(node)
    assert [entry for entry in browser.get_log("browser") if "report.html" in entry["message"]] == []
