// Draws each chart of a series' page when it is about to scroll into view.

const CHART_CONFIG = {
  responsive: true,
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
};

function swatch({ type, fillcolor, mode, line, marker }) {
  const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const mark = svg("path");
  const colour = fillcolor ?? line?.color ?? marker.color;
  let look = { d: "M0 1h24v10H0z", fill: colour };
  if (type === "bar" && marker.pattern?.shape) {
    const dashes = marker.pattern.shape === "/" ? "5 1" : "2 1";
    look = { d: "M0 6h24", stroke: colour, "stroke-width": 10, "stroke-dasharray": dashes };
  } else if (mode === "markers") {
    const outline = { d: "M7 6l5-5 5 5-5 5z", fill: "none", stroke: colour };
    look = marker.symbol ? outline : { d: "M8 6a4 4 0 1 0 8 0a4 4 0 1 0-8 0", fill: colour };
  } else if (line && !fillcolor) {
    look = { d: "M0 6h24", stroke: colour, "stroke-width": 2, "stroke-dasharray": line.dash };
  }
  for (const [name, value] of Object.entries(look)) mark.setAttribute(name, value);
  const icon = svg("svg");
  icon.append(mark);
  return icon;
}

// Plotly's own legend takes up half of a phone's chart. This one wraps like text.
function drawLegend(chart, isWanted) {
  const listed = chart.data.filter((trace) => trace.name && trace.showlegend !== false);
  listed.sort((one, other) => (one.legendrank ?? 1000) - (other.legendrank ?? 1000));
  const entries = listed.map((trace) => {
    const button = document.createElement("button");
    const name = new DOMParser().parseFromString(trace.name, "text/html").body.textContent;
    button.append(swatch(trace), name);
    button.ariaPressed = true;
    button.addEventListener("click", () => {
      const visible = button.ariaPressed !== "true";
      button.ariaPressed = visible;
      const places = chart.data.flatMap((each, place) => (each.name === trace.name ? [place] : []));
      Plotly.restyle(chart, { visible }, places);
    });
    return button;
  });
  chart.previousElementSibling.replaceChildren(...(isWanted || listed.length > 1 ? entries : []));
}

// Returns a function that frees the charts.
function drawCharts(page) {
  const payload = page.querySelector("script.figures");
  if (!payload) return () => {};
  const { template, figures, arrays } = JSON.parse(payload.textContent);
  const charts = [...page.querySelectorAll(".chart")];
  // On a touch screen a drag must scroll the page, not zoom the chart.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";

  // Plotly changes what it is given, so each drawing gets its own copy.
  const unpacked = (figure) =>
    JSON.parse(JSON.stringify(figure), (_, value) =>
      Number.isInteger(value?.array) ? [...arrays[value.array]] : value,
    );

  const draw = (chart) => {
    watcher.unobserve(chart);
    const { data, layout } = unpacked(figures[chart.dataset.views.split(" ")[chart.dataset.view ?? 0]]);
    const whole = chart.closest("figure").querySelector(".whole");
    whole.hidden = !layout.meta?.has_more;
    if (!whole.hidden && whole.control.checked) {
      for (const axis of [layout.xaxis, layout.yaxis]) delete axis.range;
      delete layout.annotations;
    }
    Plotly.newPlot(chart, data, { ...layout, template, dragmode, showlegend: false }, CHART_CONFIG);
    drawLegend(chart, layout.showlegend);
  };

  const watcher = new IntersectionObserver(
    (entries) => entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => draw(target)),
    { rootMargin: "300px" },
  );

  for (const chart of charts) {
    watcher.observe(chart);
    const card = chart.closest("figure");
    const show = (view, { dataset }) => {
      chart.dataset.view = view;
      card.querySelector("h3 bdi").textContent = dataset.heading;
      draw(chart);
    };
    card.querySelector(".whole").addEventListener("change", () => draw(chart));
    const menu = card.querySelector("select");
    menu?.addEventListener("change", () => show(menu.selectedIndex, menu.selectedOptions[0]));
    const buttons = card.querySelectorAll(".switch button");
    buttons.forEach((button, view) =>
      button.addEventListener("click", () => {
        for (const each of buttons) each.ariaPressed = each === button;
        show(view, button);
      }),
    );
  }

  const drawTheRest = () => charts.filter((chart) => !chart.data).forEach((chart) => draw(chart));
  addEventListener("beforeprint", drawTheRest);
  return () => {
    removeEventListener("beforeprint", drawTheRest);
    watcher.disconnect();
    for (const chart of charts) Plotly.purge(chart);
  };
}

drawCharts(document);
