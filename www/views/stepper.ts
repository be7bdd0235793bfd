import { html } from "lit";
import { live } from "lit/directives/live.js";
import { turnButton } from "./turn-button.ts";

interface Stepper {
  noun: string;
  index: number;
  length: number;
  /** Says which item is in view. */
  text: string;
  go: (index: number) => void;
}

/** A slider between two buttons, to look through what a run has recorded. */
export function stepper({ noun, index, length, text, go }: Stepper) {
  return html`<div class="stepper">
    <span class="number">${text}</span>
    ${turnButton("Earlier", noun, index - 1, length, go)}
    <input
      type="range"
      aria-label="Shown ${noun}"
      aria-valuetext=${text}
      max=${length - 1}
      .value=${live(String(index))}
      @input=${(event: Event) => go((event.target as HTMLInputElement).valueAsNumber)}
    />
    ${turnButton("Later", noun, index + 1, length, go)}
  </div>`;
}
