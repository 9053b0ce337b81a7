// The campaigns with their times, and what is said of each on hover.

function timed(campaign) {
  return { ...campaign, process: data.processes[campaign.process], before: campaign.before && timed(campaign.before) };
}

const campaigns = data.campaigns.map(timed);

/** Where the earlier plan had the campaigns that have been changed or removed. */
const ghosts = [
  ...data.removed.map((campaign) => ({ ...timed(campaign), change: "Removed" })),
  ...campaigns.filter(({ before }) => before).map((after) => ({ ...after.before, change: after.change, after })),
];

function isChosen(campaign) {
  const { process, change, after } = campaign;
  if (view.order && !view.order.campaigns.has(after ?? campaign)) return false;
  return (!view.onlyChanges || change) && (!view.products || process.keys.some((key) => view.products.has(key)));
}

const batchesText = (count) => `${number(count)} ${count === 1 ? "batch" : "batches"}`;
const unitsText = (lanes) => lanes.map((lane) => data.lanes[lane]).join(", ");
const outline = ({ batches, start, lanes }) => `${batchesText(batches)} from ${timeText(start)} on ${unitsText(lanes)}`;
const PHASE_NAMES = { campaign: "the campaign", setup: "set-up", batches: "the batches", cleaning: "cleaning" };

function campaignText(campaign) {
  const { process, batches, before, pins, broken } = campaign;
  const flows = (rows) => rows.map(([product, quantity]) => `${number(quantity * batches)} of ${product}`).join(", ");
  campaign.text ??= lines(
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
  );
  return campaign.text;
}

function ghostText(ghost) {
  const fate = ghost.after ? `${ghost.change}; now ${outline(ghost.after)}` : ghost.change;
  return lines(`${ghost.name} in the earlier plan`, outline(ghost), fate);
}

/** Each lies just before the campaign that it prepares. */
const changeovers = data.changeovers.map(({ lane, before, after, start, time, cost }) => {
  const [from, to] = [typeof before === "string" ? null : campaigns[before], campaigns[after]];
  const origin = from ? from.name : `the last family, ${before},`;
  const text = () =>
    lines("Changeover", `From ${origin} to ${to.name}`, `Time: ${lengthText(time)}`, `Cost: ${number(cost)}`);
  return { lane, start, end: to.start, from, to, text };
});

// A plan that breaks the horizon is shown with what sticks out, within reason.
for (const { start, end } of [...campaigns, ...ghosts]) {
  view.whole = [
    Math.max(-horizonEnd, Math.min(view.whole[0], start)),
    Math.min(2 * horizonEnd, Math.max(view.whole[1], end)),
  ];
}
view.range = view.whole;
