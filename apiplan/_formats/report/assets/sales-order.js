// Choosing a sales order, above the schedule or in the list of orders, highlights the campaigns that feed it.

const orderChoice = document.getElementById("sales-order");
const orderButtons = document.getElementById("sales-order-list")?.getElementsByTagName("button") ?? [];

function chosenOrder() {
  if (!orderChoice?.value) return null;
  const [name, shipped, ...feeders] = data.trace.orders[orderChoice.value];
  const [groups, fed] = [new Set(feeders), new Set()];
  // A Set's loop also visits what is added on the way.
  for (const group of groups) {
    const [campaign, ...earlier] = data.trace.groups[group];
    fed.add(campaigns[campaign]);
    for (const other of earlier) groups.add(other);
  }
  return { name, shipped, campaigns: fed };
}

function orderText({ name, shipped, campaigns: fed }) {
  if (shipped === null) return `${name} is not shipped, so no campaign feeds it.`;
  const hidden = [...fed].filter((campaign) => !isChosen(campaign)).length;
  const filtered = hidden ? ` The toolbar's filter leaves out ${number(hidden)}.` : "";
  return `${name} is shipped at ${timeText(shipped)}, and is fed by ${campaignsText(fed.size)}.${filtered}`;
}

function describeOrder() {
  if (!orderChoice) return;
  document.getElementById("order-status").textContent = view.order ? orderText(view.order) : "";
  document.getElementById("clear-order").hidden = !view.order;
  for (const button of orderButtons) {
    const pressed = String(button.value === orderChoice.value);
    if (button.ariaPressed !== pressed) button.ariaPressed = pressed;
  }
}

function chooseOrder(value) {
  orderChoice.value = value;
  orderChoice.dispatchEvent(new Event("change"));
}

/** The focus goes along, so that a keyboard goes on from what is in sight. */
function goToOrder(value) {
  chooseOrder(value);
  orderChoice.focus({ preventScroll: true });
  scrollToSection(ganttSection);
}

if (orderChoice) {
  const options = document.createDocumentFragment();
  for (const [index, [name]] of data.trace.orders.entries()) options.append(new Option(name, index));
  orderChoice.append(options);
  document.getElementById("clear-order").onclick = () => {
    chooseOrder("");
    orderChoice.focus();
  };
  document.getElementById("sales-order-list").onclick = ({ target }) => {
    if (!target.matches("button")) return;
    if (target.value === orderChoice.value) chooseOrder("");
    else goToOrder(target.value);
  };
}
