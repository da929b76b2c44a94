// Draws each chart of a series' page when it is about to scroll into view.

const CHART_CONFIG = {
  responsive: true,
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
};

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

  const draw = (chart, view = 0) => {
    watcher.unobserve(chart);
    const { data, layout } = unpacked(figures[chart.dataset.views.split(" ")[view]]);
    Plotly.newPlot(chart, data, { ...layout, template, dragmode }, CHART_CONFIG);
  };

  const watcher = new IntersectionObserver(
    (entries) => entries.filter((entry) => entry.isIntersecting).forEach(({ target }) => draw(target)),
    { rootMargin: "300px" },
  );

  for (const chart of charts) {
    watcher.observe(chart);
    const card = chart.closest("figure");
    const menu = card.querySelector("select");
    menu?.addEventListener("change", () => draw(chart, menu.selectedIndex));
    const buttons = card.querySelectorAll(".switch button");
    buttons.forEach((button, view) =>
      button.addEventListener("click", () => {
        for (const each of buttons) each.ariaPressed = each === button;
        draw(chart, view);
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
