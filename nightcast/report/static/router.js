// In a single-file report, shows the page that the address names: #/SERIES or #/SERIES/SECTION.
{
  const overview = document.getElementById("overview");
  const holder = document.getElementById("page");
  const templates = [...document.querySelectorAll("template[data-page]")];
  const overviewTitle = document.title;
  let current;
  let freeCharts = () => {};

  const route = () => {
    const address = location.hash.slice(1);
    const template = templates.find(({ dataset }) => `${address}/`.startsWith(`${dataset.page}/`));
    if (template === current) return;
    current = template;
    freeCharts();
    overview.hidden = Boolean(template);
    holder.replaceChildren(template ? document.importNode(template.content, true) : "");
    freeCharts = drawCharts(holder);
    document.title = holder.querySelector("h1")?.textContent ?? overviewTitle;
    if (template) (document.getElementById(address) ?? document.body).scrollIntoView();
  };

  addEventListener("hashchange", route);
  route();
}
