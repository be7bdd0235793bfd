import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

interface Inspection {
  /** Names the page's state in a failure. */
  state?: string;
  /**
   * The way through the shadow roots to editors whose lines are like some that are checked.
   * Their many coloured words would take most of axe's time.
   */
  repeatedEditors?: readonly [string, string, ...string[]];
}

async function violations(page: Page, { repeatedEditors }: Inspection, rule?: string): Promise<string[]> {
  // These spare axe a second page to gather frames in, and naming every node that passes.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  if (repeatedEditors)
    axe.exclude({ fromShadowDom: [...repeatedEditors, "saddle-editor", ".cm-line, .cm-gutters"] });
  if (rule) axe.withRules(rule);
  const { violations } = await axe.analyze();
  return violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
  );
}

/** The page as it stands breaks no rule of axe, and does not scroll sideways. */
export async function expectAccessible(page: Page, inspection: Inspection = {}): Promise<void> {
  expect.soft(await violations(page, inspection), inspection.state).toEqual([]);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect.soft(overflow, inspection.state).toBeLessThanOrEqual(0);
}

/** Switches to the dark theme, which can change nothing but contrast. */
export async function expectLegibleInTheDark(page: Page, inspection: Inspection = {}): Promise<void> {
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await violations(page, inspection, "color-contrast")).toEqual([]);
}
