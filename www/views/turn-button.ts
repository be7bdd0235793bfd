import { html } from "lit";
import { icon } from "./icons.ts";

/** An arrow to an earlier or later item of `length`. At either end it keeps the focus, and does nothing. */
export function turnButton(
  way: "Earlier" | "Later",
  noun: string,
  to: number,
  length: number,
  go: (to: number) => void,
) {
  const possible = to >= 0 && to < length;
  return html`<button
    class="quiet"
    aria-label="${way} ${noun}"
    aria-disabled=${!possible}
    @click=${() => possible && go(to)}
  >
    ${icon(way === "Earlier" ? "left" : "right")}
  </button>`;
}
