// Long lists show their first items, say how many there are, and unfold on request.

class List {
  /** `items` are nodes, each with the `keys` under which a filter keeps it. One without keys is always kept. */
  constructor(holder, items, folded, noun) {
    Object.assign(this, { items, folded, noun, isOpen: false, wanted: null, passes: () => true });
    this.tally = element("span");
    this.button = element("button", { onclick: () => this.toggle() });
    holder.after(element("p", { className: "note" }, this.tally, this.button));
    this.show();
  }

  /** `wanted` is a Set of keys, or null for everything. */
  filter(wanted) {
    this.wanted = wanted;
    this.show();
  }

  /** Also leaves out the nodes that fail this test. Returns how many are left. */
  narrow(passes) {
    this.passes = passes;
    return this.show();
  }

  toggle() {
    this.isOpen = !this.isOpen;
    this.show();
    if (!this.isOpen) this.button.scrollIntoView({ block: "nearest" });
  }

  show() {
    const { wanted, noun, isOpen, folded } = this;
    let count = 0;
    for (const { node, keys } of this.items) {
      const isKept = (!wanted || !keys.length || keys.some((key) => wanted.has(key))) && this.passes(node);
      count += isKept;
      node.hidden = !isKept || (!isOpen && count > folded);
    }
    const shown = isOpen ? `All ${number(count)} ${noun}` : `The first ${folded} of ${number(count)} ${noun}`;
    const none = this.items.length && !count ? `No ${noun} fit the selection.` : "";
    this.tally.textContent = count > folded ? shown : none;
    this.button.textContent = isOpen ? "Show fewer" : "Show all";
    this.button.hidden = count <= folded;
    return count;
  }
}

/** By name. That of a table is its id. */
const lists = new Map();
for (const table of document.querySelectorAll("table[data-shown]")) {
  const rows = [...table.tBodies[0].rows].map((node) => ({
    node,
    keys: node.dataset.keys?.split(" ").map(Number) ?? [],
  }));
  lists.set(table.id, new List(table.parentNode, rows, Number(table.dataset.shown), "rows"));
  table.classList.add("folded");
}
