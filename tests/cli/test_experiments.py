import csv
import html
import json
import re
import subprocess

import pytest

from support import DEMO, DEMO_EDGES, DEMO_LABELS, refusal, rwne, sets, start, wait_for

ODD = ["<script>alert(1)</script>", 'a"b', "=1+1"]

# Added to a copy of a report, to use it as a reader would and leave the findings in the page.
PROBE = """<script>
const column = () => [...document.querySelectorAll("table.sortable")[0]?.tBodies[0].rows ?? []]
  .map((row) => row.cells[0].textContent);
const sorted = [0, 1].map(() => (document.querySelector("th button")?.click(), column()));
document.querySelector(".plot title").parentNode.dispatchEvent(new PointerEvent("pointerover", {bubbles: true}));
document.title = JSON.stringify({
  sorted, scripts: document.scripts.length, hover: document.getElementById("hover").textContent,
  plots: [...document.querySelectorAll("svg.plot")].filter((plot) => plot.getBoundingClientRect().width > 200).length,
  bars: document.querySelectorAll(".bar").length, overflows: document.documentElement.scrollWidth > innerWidth,
  texts: [...document.querySelectorAll(".legend li, .plot title, td")].map((element) => element.textContent)});
</script>"""


def experiment(folder, **fields):
    quick = {"base": str(DEMO), "train": {"epochs": 5}, "model": {"dim": 8}, "evaluate": {"repeats": 2}}
    (folder / "e.json").write_text(json.dumps(quick | fields))
    return ["experiment", folder / "e.json", "--out"]


def results(folder):
    with (folder / "results.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def open_in_browser(source):
    page = source.with_suffix(".html")
    rwne("report", source, "--output", page)
    assert not re.search(r"(src|href)=\"(?!data:)", page.read_text())
    page.write_text(page.read_text().replace("</body>", PROBE + "</body>"))
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr", "--window-size=500,900"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = ["chromium", *flags, *offline, f"--user-data-dir={source.parent}/profile", "--dump-dom", page.as_uri()]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert ":CONSOLE" not in result.stderr
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", result.stdout, re.S)[1]))
    assert found["scripts"] == 2 and not found["overflows"]
    return found


def test_a_killed_sweep_ends_like_an_undisturbed_one(tmp_path):
    sweep = {"grid": {"walk.alpha": [0.1, 0.3, 0.5, 0.7, 0.9]}, "seeds": [1, 2], "keep_checkpoints": "first_seed"}
    command = experiment(tmp_path, **sweep, train={"epochs": 60}, checkpoint={"every_seconds": 0})
    whole, cut = tmp_path / "whole", tmp_path / "cut"
    undisturbed = rwne(*command, whole)
    assert undisturbed.stderr.count("1000 nodes, ") == 1 and undisturbed.stdout.count("±") == 25

    def is_inside_the_seventh_run():
        if not (cut / "results.csv").exists() or len(results(cut)) < 6:
            return False
        return any(not (path.parent / "result.json").exists() for path in cut.glob("runs/[!.]*/step-*"))

    process = start(*command, cut)
    wait_for(is_inside_the_seventh_run, process)
    process.kill()
    process.communicate()
    finished = {path: path.stat().st_mtime_ns for path in cut.glob("runs/*/result.json")}
    assert 6 <= len(finished) < 10
    assert "resuming" in rwne(*command, cut).stderr
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    assert [row | {"train_seconds": 0} for row in results(cut)] == [
        row | {"train_seconds": 0} for row in results(whole)
    ]
    assert [bool(list((cut / row["run"]).glob("*.pt"))) for row in results(cut)] == [True, False] * 5
    assert [len(list((cut / row["run"]).glob("*.map"))) for row in results(cut)] == [3, 0] * 5


def test_a_bad_combination_stops_all_and_a_failed_run_only_itself(tmp_path):
    out = tmp_path / "out"
    assert "walk.alpha=7" in refusal(*experiment(tmp_path, grid={"walk.alpha": [0.1, 7]}), out)
    assert "fetch_data.py" in refusal(*experiment(tmp_path, grid={"graph.path": [str(DEMO_EDGES), "absent"]}), out)
    assert not out.exists()
    assert "1 of 2" in refusal(*experiment(tmp_path, grid={"optimizer.lr": [1e30, 0.1]}), out, status=1)
    failed, done = results(out)
    assert (failed["status"], failed["micro_f1"], done["status"]) == ("failed", "", "done")
    assert "finite" in failed["error"]


def test_graphs_can_be_generated_and_presets_laid_over_the_base(tmp_path):
    grid = {"generate.nodes": [100, 1000], "preset": [None, {"walk": {"k": 1}}]}
    rwne(*experiment(tmp_path, grid=grid), tmp_path / "out")
    assert [int(row["pairs"]) for row in results(tmp_path / "out")] == pytest.approx([1e4, 1e3, 1e5, 1e4], rel=0.1)


def test_the_report_of_an_experiment(tmp_path):
    files = [name.replace("/", "") for name in ODD]
    for name in files:
        (tmp_path / name).write_text(DEMO_LABELS.read_text())
    rwne(*experiment(tmp_path, vary={"walk.k": [10, 2, 30], "graph.labels": files}, seeds=[1, 2]), tmp_path / "out")
    assert [row["graph.labels"] for row in results(tmp_path / "out")][6::2] == [*files[:2], "'=1+1"]
    page = open_in_browser(tmp_path / "out")
    assert page["plots"] == 10 and page["bars"] >= 20 and set(files) <= set(page["texts"])
    assert page["sorted"] == [["2", *["10"] * 4, "30"], ["30", *["10"] * 4, "2"]]


def test_plots_name_a_swept_graph_by_its_path(tmp_path):
    graphs = [{"path": str(DEMO_EDGES), "labels": str(DEMO_LABELS)}, {"path": str(DEMO_EDGES), "directed": True}]
    rwne(*experiment(tmp_path, grid={"graph": graphs, "walk.k": [1, 2]}), tmp_path / "out")
    series = [text for text in open_in_browser(tmp_path / "out")["texts"] if text.startswith("graph ")]
    assert series[0] == f"graph {DEMO_EDGES.parent}" and "directed" in series[1]


def test_the_report_of_a_run(tmp_path):
    (tmp_path / "g.tsv").write_text("".join(f"{name}\thub\n" for name in ODD))
    (tmp_path / "l.tsv").write_text("".join(f"{name}\t{name}\n" for name in ODD))
    files = ["--graph", tmp_path / "g.tsv", "--labels", tmp_path / "l.tsv"]
    rwne("train", *files, "--out", tmp_path / "run", *sets("train.epochs=9"))
    page = open_in_browser(tmp_path / "run")
    assert (page["plots"], page["hover"]) == (3, f"{ODD[0]}\nlabel {ODD[0]}\ncluster 0")
    assert {*ODD, *(f"{name}\nlabel {name}\ncluster 0" for name in ODD)} <= set(page["texts"])
