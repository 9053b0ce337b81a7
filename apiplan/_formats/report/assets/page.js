// What every page's scripts share. Users' text reaches the page only through `element` and `lines`.

const data = JSON.parse(document.getElementById("data").textContent);

function element(name, properties = {}, ...children) {
  const node = Object.assign(document.createElement(name), properties);
  node.append(...children);
  return node;
}

const shortened = (text, length) => (text.length > length ? `${[...text].slice(0, length - 1).join("")}…` : text);

/** Plotly reads tags and entities in every label and hover text. */
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** A hover text with a bold first line. Lines that are not text are left out. */
function lines(...texts) {
  const [title, ...rest] = texts.filter(Boolean).map((text) => literal(shortened(text, 110)));
  return [`<b>${title}</b>`, ...rest].join("<br>");
}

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

// In a notebook's frame, following a link would load the notebook's own address.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    scrollToSection(document.getElementById(link.getAttribute("href").slice(1)));
  });
}
