"use strict";

// From dark and warm for the weakest to pale and cool. Lightness alone tells them apart.
const MTBF_BANDS = [
  { below: 10, label: "under 10", colour: "#7f0000" },
  { below: 30, label: "10 to 30", colour: "#d7301f" },
  { below: 100, label: "30 to 100", colour: "#f59a3c" },
  { below: 300, label: "100 to 300", colour: "#6baed6" },
  { below: 1000, label: "300 to 1,000", colour: "#a6cbe3" },
  { below: Infinity, label: "over 1,000", colour: "#c3ccd4" },
];

function segments(places) {
  return {
    mode: "lines",
    hoverinfo: "skip",
    x: places.flatMap((place) => [place[0], place[2], null]),
    y: places.flatMap((place) => [place[1], place[3], null]),
  };
}

function drawMap(scenario) {
  const { names, kinds, places, links, sources } = data.map;
  const crowded = names.length > 1000;
  const members = MTBF_BANDS.map(() => []);
  scenario.mtbf.forEach((years, asset) => {
    members[years === null ? members.length - 1 : MTBF_BANDS.findIndex((band) => years < band.below)].push(asset);
  });
  const isLine = (asset) => places[asset].length === 4;
  const middle = (asset, axis) => (places[asset][axis] + (places[asset][axis + 2] ?? places[asset][axis])) / 2;
  const label = (asset) =>
    `${asText(names[asset])}<br>${kinds[asset]}: MTBF ${scenario.mtbf[asset] ?? "unlimited"} years<br>${scenario.dominant[asset]}`;

  const lines = [];
  const dots = [];
  MTBF_BANDS.forEach((band, index) => {
    const assets = members[index];
    if (!assets.length) return;
    const group = { legendgroup: band.label, name: band.label, legendrank: index };
    const ends = assets.filter(isLine).map((asset) => places[asset]);
    // The weakest are drawn last, on top. A lone null keeps a band with no lines in the legend.
    lines.unshift({ ...group, ...segments(ends.length ? ends : [[null]]), line: { color: band.colour, width: crowded ? 2 : 3 } });
    dots.unshift({
      ...group,
      showlegend: false,
      mode: "markers",
      hoverinfo: "text",
      x: assets.map((asset) => middle(asset, 0)),
      y: assets.map((asset) => middle(asset, 1)),
      text: assets.map(label),
      marker: { color: band.colour, size: assets.map((asset) => (isLine(asset) ? 0 : crowded ? 4 : 8)), opacity: 1, line: { width: 0 } },
    });
  });
  const connections = { ...segments(links), showlegend: false, line: { color: COLOURS[0], width: 1, dash: "dot" } };
  const supply = {
    mode: "markers",
    showlegend: false,
    hoverinfo: "skip",
    x: sources.map((place) => place[0]),
    y: sources.map((place) => place[1]),
    marker: { symbol: "square-open", size: 14, color: "#1f2933", line: { width: 2 } },
  };
  draw("map", [connections, ...lines, ...dots, supply], {
    showlegend: true,
    legend: { orientation: "h", title: { text: "Years" }, y: 0, yanchor: "top" },
    xaxis: { visible: false },
    yaxis: { visible: false, scaleanchor: "x" },
    hovermode: "closest",
    uirevision: "keep the zoom",
  });
}

function barsByScenario(categories, valuesOf, showlegend) {
  return data.scenarios.map((scenario, index) => ({
    x: categories,
    y: valuesOf(scenario.indices),
    name: asText(scenario.name),
    legendgroup: scenario.name,
    showlegend,
    marker: { color: COLOURS[index % COLOURS.length] },
  }));
}

function drawComparisons() {
  const legend = { showlegend: true, legend: { orientation: "h", y: 1.15 } };
  const indices = [
    ["SAIFI", "Interruptions a year", "saifi"],
    ["SAIDI", "Hours a year", "saidi_h"],
    ["Risk cost", `${asText(data.currency)} a year`, "risk_cost"],
  ];
  const panels = indices.map(([name, title, key], index) => ({
    title,
    traces: barsByScenario([name], (values) => [values[key]], index === 0),
  }));
  drawPanels("comparison", panels, legend);

  const kinds = ["overhead", "underground"];
  const names = kinds.map((kind) => `${kind}<br>${data.scenarios[0].indices[kind].length_km.toFixed(1)} km`);
  const of = (key) => (values) => kinds.map((kind) => values[kind][key] ?? 0);
  drawPanels("construction", [
    { title: "Failures a km and year", traces: barsByScenario(names, of("failures_per_km_year"), true) },
    { title: "SAIDI, hours a year", traces: barsByScenario(names, of("saidi_h"), false) },
  ], legend);
}

function drawCauses({ causes }) {
  const panel = (title, x) => ({ title, traces: [{ x, y: causes.names, name: "", orientation: "h", marker: { color: COLOURS[1] } }] });
  drawPanels("causes", [
    panel("Failures a year", causes.failures),
    panel("SAIDI, hours a year", causes.saidi),
    panel("Assets where it is the largest share", causes.assets),
  ]);
}

function show(index) {
  const scenario = data.scenarios[index];
  drawMap(scenario);
  drawCauses(scenario);
  if (scenario.climate) drawClimate("climate", scenario.climate);
  for (const section of document.querySelectorAll("[data-scenario]")) {
    section.hidden = Number(section.dataset.scenario) !== index;
  }
}

const chooser = document.getElementById("scenario");
chooser.selectedIndex = data.first;
chooser.addEventListener("change", () => show(chooser.selectedIndex));
drawComparisons();
show(data.first);
