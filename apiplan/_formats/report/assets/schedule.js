// The campaigns with their times, and the facts that a chart tells of each.

function timed(campaign) {
  return { ...campaign, process: data.processes[campaign.process], before: campaign.before && timed(campaign.before) };
}

const campaigns = data.campaigns.map(timed);

/** Where the earlier plan had the campaigns that have been changed or removed. */
const ghosts = [
  ...data.removed.map((campaign) => ({ ...timed(campaign), change: "Removed" })),
  ...campaigns.filter(({ before }) => before).map((after) => ({ ...after.before, change: after.change, after })),
];

const isOnChosenUnit = ({ lanes }) => view.unit === null || lanes.includes(view.unit);

function isChosen(campaign) {
  const { process, change, after } = campaign;
  if (!isOnChosenUnit(campaign)) return false;
  if (view.order && !view.order.campaigns.has(after ?? campaign)) return false;
  return (!view.onlyChanges || change) && (!view.products || process.keys.some((key) => view.products.has(key)));
}

const batchesText = (count) => `${number(count)} ${count === 1 ? "batch" : "batches"}`;
const campaignsText = (count) => ["no campaign", "1 campaign"][count] ?? `${number(count)} campaigns`;
const unitsText = (lanes) => lanes.map((lane) => data.lanes[lane]).join(", ");
const outline = ({ batches, start, lanes }) => `${batchesText(batches)} from ${timeText(start)} on ${unitsText(lanes)}`;
const PHASE_NAMES = { campaign: "the campaign", setup: "set-up", batches: "the batches", cleaning: "cleaning" };

function campaignFacts(campaign) {
  const { process, batches, before, pins, broken } = campaign;
  const flows = (rows) => rows.map(([product, quantity]) => `${number(quantity * batches)} of ${product}`).join(", ");
  campaign.facts ??= [
    campaign.name,
    `Process ${process.name} on ${unitsText(campaign.lanes)}`,
    spanText(campaign.start, campaign.end),
    process.setup && `Set-up: ${lengthText(process.setup)}`,
    `${batchesText(batches)} of ${lengthText(process.batch)}: ${spanText(campaign.running, campaign.done)}`,
    process.cycle !== process.batch && `A batch starts every ${lengthText(process.cycle)}`,
    process.cleaning && `Cleaning: ${lengthText(process.cleaning)}`,
    ...process.needs.map(([name, amount, during]) => `Needs ${number(amount)} of ${name} for ${PHASE_NAMES[during]}`),
    process.outputs.length && `Makes ${flows(process.outputs)}`,
    process.inputs.length && `Takes ${flows(process.inputs)}`,
    pins && `Pinned: ${pins.join(" and ")}`,
    before ? `${campaign.change}; was ${outline(before)}` : campaign.change,
    broken && `Breaks a rule: ${broken.join(", ")}`,
  ];
  return campaign.facts;
}

function ghostFacts(ghost) {
  const fate = ghost.after ? `${ghost.change}; now ${outline(ghost.after)}` : ghost.change;
  return [`${ghost.name} in the earlier plan`, outline(ghost), fate];
}

/** Each lies just before the campaign that it prepares. */
const changeovers = data.changeovers.map(({ lane, before, after, start, time, cost }) => {
  const [from, to] = [typeof before === "string" ? null : campaigns[before], campaigns[after]];
  const origin = from ? from.name : `the last family, ${before},`;
  const facts = ["Changeover", `From ${origin} to ${to.name}`, `Time: ${lengthText(time)}`, `Cost: ${number(cost)}`];
  return { lanes: [lane], start, end: to.start, from, to, facts };
});

const standstills = (rows, title) =>
  rows.map(({ start, end, lanes }) => ({
    start,
    end,
    lanes: lanes.length ? lanes : [...data.load.keys()],
    facts: [title, spanText(start, end), lanes.length ? `On ${unitsText(lanes)}` : "On all units"],
  }));
const shutdowns = standstills(data.shutdowns, "Shutdown");
const outages = standstills(data.outages, "Outage");

// The whole view takes in the campaigns outside the horizon. One that is so far out that the horizon would shrink to a
// sliver gets an arrow at the chart's edge instead.
const isOutOfReach = ({ start, end }) => end <= clock.reach[0] || start >= clock.reach[1];
for (const { start, end } of [...campaigns, ...ghosts].filter((campaign) => !isOutOfReach(campaign))) {
  view.whole = [clamped(start, clock.reach[0], view.whole[0]), clamped(end, view.whole[1], clock.reach[1])];
}
view.range = view.whole;

const farCampaigns = campaigns.filter(isOutOfReach).map((campaign) => {
  const edge = view.whole[campaign.start > 0 ? 1 : 0];
  return { start: edge, end: edge, lanes: campaign.lanes, campaign, facts: campaignFacts(campaign) };
});
