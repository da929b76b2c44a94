// Sorts and filters the overview.
{
  const overview = document.getElementById("overview");
  const body = overview.querySelector("tbody");
  const rows = [...body.rows];
  const search = document.getElementById("filter");
  const states = [...overview.querySelectorAll(".switch button")];
  const headings = [...overview.querySelectorAll("thead [data-first]")];
  const names = new Intl.Collator(undefined, { numeric: true });

  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const wordsOf = new Map(rows.map((row) => [row, folded(row.dataset.words)]));

  const filter = () => {
    const wanted = folded(search.value).split(/\s+/);
    const { state } = states.find((button) => button.ariaPressed === "true").dataset;
    for (const row of rows) {
      const hasWords = wanted.every((word) => wordsOf.get(row).includes(word));
      row.hidden = !hasWords || (state !== "" && state !== row.dataset.state);
    }
    const shown = rows.filter((row) => !row.hidden).length;
    document.getElementById("count").value = shown < rows.length ? `${shown} of ${rows.length}` : "";
    document.getElementById("no-match").hidden = shown > 0;
  };

  // Cells with no value go last, whichever way the others run.
  const compare = (one, other, sign) => {
    if ("name" in one) return sign * names.compare(one.name, other.name);
    const [a, b] = [one, other].map(({ rank }) => Number(rank?.replace("inf", "Infinity")));
    return Number.isNaN(a) - Number.isNaN(b) || sign * (a - b) || 0;
  };

  const sortBy = (heading) => {
    const reversed = { ascending: "descending", descending: "ascending" };
    const order = reversed[heading.ariaSort] ?? heading.dataset.first;
    for (const each of headings) each.ariaSort = each === heading ? order : null;
    const key = (row) => row.cells[heading.cellIndex].dataset;
    rows.sort((one, other) => compare(key(one), key(other), order === "ascending" ? 1 : -1));
    for (const row of rows) body.append(row);
  };

  search.addEventListener("input", filter);
  // Coming back from a series' page, the browser restores the box's text without an event.
  addEventListener("pageshow", filter);
  for (const button of states) {
    button.addEventListener("click", () => {
      for (const each of states) each.ariaPressed = each === button;
      filter();
    });
  }
  for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
}
