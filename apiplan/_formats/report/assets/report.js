// Connects the toolbar with the charts and lists.

const control = (id) => document.getElementById(id);

function listProducts() {
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  const sorted = [...data.products.entries()].sort(([, one], [, other]) => byName(one.name, other.name));
  for (const [kind, label] of [
    ["product", "Products"],
    ["intermediate", "Intermediates"],
    ["raw material", "Raw materials"],
  ]) {
    const options = sorted
      .filter(([, product]) => product.kind === kind)
      .map(([index, { name }]) => new Option(name, index));
    if (options.length) control("product").append(element("optgroup", { label }, ...options));
  }
}

function chosenProducts() {
  if (!control("product").value) return null;
  const chosen = new Set([Number(control("product").value)]);
  // A Set's loop also visits what is added on the way.
  if (control("upstream").checked)
    for (const index of chosen) data.products[index].inputs.forEach((input) => chosen.add(input));
  return chosen;
}

/** Paper has no toolbar, so a line says what has been left out. */
function describeSelection() {
  const parts = [
    view.products && `product ${control("product").selectedOptions[0].text}`,
    view.products?.size > 1 && "with what it is made from",
    view.onlyChanges && "only changed campaigns in the schedule",
    view.order && `the campaigns that feed ${view.order.name} in the schedule`,
    view.range !== view.whole && `charts from ${spanText(...view.range)}`,
  ].filter(Boolean);
  control("selection").textContent = parts.length ? `Selection: ${parts.join(", ")}` : "";
}

function applyFilter() {
  view.products = chosenProducts();
  view.onlyChanges = control("only-changes").checked;
  control("upstream").disabled = !view.products;
  stockGrid.classList.toggle("single", view.products?.size === 1);
  for (const list of lists) list.filter(view.products);
  applyOrder();
}

function applyOrder() {
  view.order = chosenOrder();
  showGantt();
  describeOrder();
  describeSelection();
}

function applyZoom() {
  const [start, end] = view.range;
  control("earlier").disabled = start <= view.whole[0];
  control("later").disabled = end >= view.whole[1];
  control("zoom-out").disabled = control("whole").disabled = view.range === view.whole;
  describeSelection();
  redrawCharts();
}

/** Moves the two ends of the view, to places that are given in lengths of the view from its start. */
const step = (...shares) => zoomTo(...shares.map((share) => view.range[0] + share * (view.range[1] - view.range[0])));

control("earlier").onclick = () => step(-0.5, 0.5);
control("later").onclick = () => step(0.5, 1.5);
// The near future matters most, so a view that begins with the horizon keeps its beginning.
control("zoom-in").onclick = () => (view.range[0] > view.whole[0] ? step(0.25, 0.75) : step(0, 0.5));
control("zoom-out").onclick = () => step(-0.5, 1.5);
control("whole").onclick = () => zoomTo(...view.whole);
for (const id of ["product", "upstream", "only-changes"]) control(id).onchange = applyFilter;
orderChoice?.addEventListener("change", applyOrder);
control("only-changes").parentNode.hidden = !data.compared;
document.addEventListener("zoomed", applyZoom);

listProducts();
applyFilter();
applyZoom();
