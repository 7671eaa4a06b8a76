import { expect, test } from "./support/fixtures.js";

test.use({ viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true });

test("wherever Done is tapped twice, an unsaved secret stays", async ({ server, ui, page }) => {
  await page.clock.install();
  await ui.open(server.link());
  await ui.draft("Tapped");
  await ui.submit();
  // However slow the machine is, the page sees no time pass between two taps.
  await page.clock.pauseAt(Date.now() + 60_000);
  for (const [across, down] of [
    [0.1, 0.1],
    [0.5, 0.5],
    [0.9, 0.9],
  ]) {
    await ui.button("Done").scrollIntoViewIfNeeded();
    const { x, y, width, height } = await ui.button("Done").boundingBox();
    const tap = () => page.touchscreen.tap(x + across * width, y + down * height);
    await tap();
    await page.clock.runFor(200);
    await expect(ui.button("Close without saving")).toBeDisabled();
    await tap();
    await expect(ui.secret).toBeAttached();
    await ui.press("Keep it open");
  }
  expect(await server.names()).toEqual(["Tapped"]);
});

test("each event of the audit log starts with its key and its action", async ({ server, ui }) => {
  await server.create("Billing");
  await ui.open(server.link());
  await ui.visit("Audit log");
  const cells = ui.row("Billing").getByRole("cell");
  await expect(cells.first()).toContainText(/Billing\s*Created/);
  const boxes = await cells.evaluateAll((all) => all.map((cell) => cell.getBoundingClientRect().toJSON()));
  expect(boxes).toHaveLength(4);
  boxes.slice(1).forEach((box, index) => expect(box.top).toBeGreaterThanOrEqual(boxes[index].bottom));
});
