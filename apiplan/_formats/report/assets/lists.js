// Long lists show their first items, say how many there are, and unfold on request.

class List {
  /** `items` are nodes, each with the `keys` under which a filter keeps it. One without keys is always kept. */
  constructor(holder, items, folded, noun) {
    Object.assign(this, { items, folded, noun, isOpen: false, wanted: null });
    this.footer = element("p", { className: "note" });
    holder.after(this.footer);
    this.show();
  }

  /** `wanted` is a Set of keys, or null for everything. */
  filter(wanted) {
    this.wanted = wanted;
    this.show();
  }

  show() {
    const { wanted, noun } = this;
    let count = 0;
    for (const { node, keys } of this.items) {
      const isKept = !wanted || !keys.length || keys.some((key) => wanted.has(key));
      count += isKept;
      node.hidden = !isKept || (!this.isOpen && count > this.folded);
    }
    this.footer.replaceChildren(count || !wanted ? "" : `No ${noun} for this product.`);
    if (count <= this.folded) return;
    const onclick = () => {
      this.isOpen = !this.isOpen;
      this.show();
      if (!this.isOpen) this.footer.scrollIntoView({ block: "nearest" });
    };
    this.footer.append(
      this.isOpen ? `All ${number(count)} ${noun}` : `The first ${this.folded} of ${number(count)} ${noun}`,
      element("button", { onclick }, this.isOpen ? "Show fewer" : "Show all"),
    );
  }
}

const lists = [...document.querySelectorAll("table[data-shown]")].map((table) => {
  const rows = [...table.tBodies[0].rows].map((node) => ({
    node,
    keys: node.dataset.keys?.split(" ").map(Number) ?? [],
  }));
  const list = new List(table.parentNode, rows, Number(table.dataset.shown), "rows");
  table.classList.add("folded");
  return list;
});
