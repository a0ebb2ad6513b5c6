// The map's search, its colours, and the edges of the node under the pointer.
function explore(figure) {
  const MOST_FOUND = 8;
  const { edges, looks, colourings } = JSON.parse(figure.dataset.map);
  const layer = figure.querySelector(".nodes");
  const marks = [...layer.children];
  const numbers = new Map(marks.map((mark, node) => [mark, node]));
  const starts = marks.map((mark) => mark.getAttribute("d").split("m")[0]);
  const names = marks.map((mark) => mark.textContent.split("\n")[0]);
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const searched = names.map(plain);
  const [search, colour, status, found] = ["search", "colour", "status", "found"].map((id) => figure.querySelector(`#map-${id}`));
  const [lines, rings] = ["edges", "rings"].map((name) => {
    const path = document.createElementNS(layer.namespaceURI, "path");
    path.classList.add(name);
    return layer.parentElement.appendChild(path);
  });
  const count = (number, word) => `${number} ${word}${number === 1 ? "" : "s"}`;
  let matches = null;

  function show(node) {
    const [degree, ...others] = edges[node] ?? [];
    lines.setAttribute("d", others.map((other) => `${starts[node]}L${starts[other].slice(1)}`).join(""));
    rings.setAttribute("d", node === undefined ? "" : `${starts[node]}m-8 0a8 8 0 1 1 0 .01z`);
    const words = matches ? [`${count(matches.length, "node")} found.`] : [];
    if (degree !== undefined) {
      words.push(`${names[node]} has ${count(degree, "neighbour")}${others.length < degree ? `, ${others.length} drawn` : ""}.`);
    }
    status.textContent = words.join(" ");
  }

  function find() {
    const wanted = plain(search.value.trim());
    const isExact = (node) => searched[node] === wanted || searched[node].startsWith(`${wanted}: `);
    matches = wanted ? [...marks.keys()].filter((node) => searched[node].includes(wanted)) : null;
    matches?.sort((a, b) => isExact(b) - isExact(a) || names[a].length - names[b].length);
    layer.classList.toggle("searched", Boolean(matches));
    for (const mark of layer.querySelectorAll(".found")) mark.classList.remove("found");
    for (const node of matches ?? []) marks[node].classList.add("found");
    const items = (matches ?? []).slice(0, MOST_FOUND).map((node) => {
      const item = document.createElement("li");
      item.append(Object.assign(document.createElement("button"), { textContent: names[node], onclick: () => show(node) }));
      return item;
    });
    found.replaceChildren(...items);
    show(matches?.[0]);
  }

  function recolour() {
    marks.forEach((mark, node) => {
      const [fill, outline] = looks[colourings[colour.selectedIndex][node]];
      mark.setAttribute("fill", fill);
      mark.setAttribute("d", starts[node] + outline);
    });
    figure.querySelectorAll(".legend").forEach((legend, way) => (legend.hidden = way !== colour.selectedIndex));
  }

  search.addEventListener("input", find);
  colour.addEventListener("change", recolour);
  layer.addEventListener("pointerover", (event) => show(numbers.get(event.target)));
  layer.addEventListener("pointerout", (event) => event.pointerType === "touch" || show(matches?.[0]));
}

document.querySelectorAll("figure.map").forEach(explore);
