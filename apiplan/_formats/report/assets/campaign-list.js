// The list of campaigns keeps to the chosen unit and to the time in view.

function narrowCampaignList() {
  const list = lists.get("campaign-list");
  if (!list) return;
  const isWhole = view.range === view.whole;
  const count = list.narrow(({ dataset }) => {
    const campaign = campaigns[dataset.place];
    return isOnChosenUnit(campaign) && (isWhole || isInView(campaign));
  });
  const unit = view.unit === null ? "" : ` on ${data.lanes[view.unit]}`;
  const product = view.products ? " for the chosen product" : "";
  const time = isWhole ? "" : ` from ${spanText(...view.range)}`;
  document.getElementById("campaign-scope").textContent =
    `The plan has ${campaignsText(count)}${product}${unit}${time}.`;
}
