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

function listUnits() {
  for (const [lane, name] of data.lanes.entries()) control("unit").append(new Option(name, lane));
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
    view.unit !== null && `unit ${data.lanes[view.unit]}`,
    view.onlyChanges && "only changed campaigns in the schedule",
    view.order && `the campaigns that feed ${view.order.name} in the schedule`,
    view.range !== view.whole && `the time from ${spanText(...view.range)}`,
  ].filter(Boolean);
  control("selection").textContent = parts.length ? `Selection: ${parts.join(", ")}` : "";
}

function applyFilter() {
  view.products = chosenProducts();
  view.unit = control("unit").value ? Number(control("unit").value) : null;
  view.onlyChanges = control("only-changes").checked;
  control("upstream").disabled = !view.products;
  stockGrid.classList.toggle("single", view.products?.size === 1);
  for (const list of lists.values()) list.filter(view.products);
  narrowCampaignList();
  applyOrder();
}

function applyOrder() {
  view.order = chosenOrder();
  showGantt();
  describeOrder();
  describeSelection();
}

/** A button that is of no use stays enabled, since a disabled one would drop the keyboard's focus. */
function applyZoom() {
  const [start, end] = view.range;
  control("earlier").ariaDisabled = start <= view.whole[0];
  control("later").ariaDisabled = end >= view.whole[1];
  control("zoom-out").ariaDisabled = control("whole").ariaDisabled = view.range === view.whole;
  narrowCampaignList();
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
for (const id of ["product", "upstream", "unit", "only-changes"]) control(id).onchange = applyFilter;
orderChoice?.addEventListener("change", applyOrder);
control("only-changes").parentNode.hidden = !data.compared;
document.addEventListener("zoomed", applyZoom);

// What gets the focus or is linked to must not end up under the toolbar, whose height depends on the window's width.
new ResizeObserver(([{ target }]) => {
  document.body.style.setProperty("--toolbar", `${target.offsetHeight}px`);
}).observe(document.querySelector(".toolbar"));

listProducts();
listUnits();
applyFilter();
applyZoom();
