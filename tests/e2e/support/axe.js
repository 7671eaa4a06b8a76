import { AxeBuilder } from "@axe-core/playwright";

/** What axe finds on a page with no frames. Legacy mode saves opening a second page for each check. */
export async function axeViolations(page, options = {}) {
  const axe = new AxeBuilder({ page }).options({ ...options, resultTypes: ["violations"] });
  return (await axe.setLegacyMode().analyze()).violations;
}
