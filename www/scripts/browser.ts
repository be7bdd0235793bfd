import { chromium } from "@playwright/test";
import { findProgram, isProgram } from "./paths.ts";
import { aptInstall, attempt, nodeTool, say, SetupError } from "./shell.ts";

/** The machine's own Chromium. Without one, Playwright uses the one that it downloads. */
function findChromium(): string | undefined {
  return process.env.SADDLEPLAN_CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
}

export function findFirefox(): string | undefined {
  return process.env.SADDLEPLAN_FIREFOX ?? findProgram("firefox-esr", "firefox");
}

const UNWANTED_FEATURES = [
  // With each test's window Chromium would load its address bar's pop-ups and a spare process: a second of CPU.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
  "SpareRendererForSitePerProcess",
  // Our list replaces Playwright's. Of that, these would disturb a test or look for a network.
  "AimEnabled",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
];

/** Playwright's launch options for a Chromium that reaches nothing but loopback. */
export function chromiumOptions(): { executablePath: string | undefined; args: string[] } {
  return {
    executablePath: findChromium(),
    args: [
      `--disable-features=${UNWANTED_FEATURES.join()}`,
      "--disable-gpu",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    ],
  };
}

export function installBrowsers(): void {
  if (!findChromium() && !isProgram(chromium.executablePath())) {
    const installed = aptInstall(["chromium", "fonts-dejavu-core"]) || downloadChromium();
    if (!installed)
      throw new SetupError("The tests need Chromium. Put it on the PATH, or set SADDLEPLAN_CHROMIUM.");
  }
  if (!findFirefox() && !aptInstall(["firefox-esr"])) say("There is no Firefox, so its test will be skipped");
}

function downloadChromium(): boolean {
  say("Downloading Playwright's Chromium");
  return attempt(...nodeTool("@playwright/test/cli.js", "install", "chromium"), { seconds: 600 });
}
