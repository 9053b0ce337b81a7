// What every page's scripts share. Users' text reaches the page only through `element` and labels.js.

const data = JSON.parse(document.getElementById("data").textContent);

function element(name, properties = {}, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

const clamped = (value, least, most) => Math.max(least, Math.min(most, value));

const LARGE_NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const SMALL_NUMBERS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const number = (value) => (Math.abs(value) < 1 ? SMALL_NUMBERS : LARGE_NUMBERS).format(value + 0);

/** Each entry is a label, the style of its swatch, and a sign in the swatch. Other entries are left out. */
function fillLegend(section, entries) {
  const item = ([label, style, sign = ""]) => element("li", {}, element("i", { style }, sign), label);
  section.querySelector(".legend").replaceChildren(...entries.filter(Array.isArray).map(item));
}

function scrollToSection(section) {
  scrollBy(0, section.getBoundingClientRect().top - parseFloat(getComputedStyle(section).scrollMarginTop));
}

// In a notebook's frame, following a link would load the notebook's own address. The focus goes along as it would.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    const section = document.getElementById(link.getAttribute("href").slice(1));
    Object.assign(section.querySelector("h2"), { tabIndex: -1 }).focus({ preventScroll: true });
    scrollToSection(section);
  });
}
