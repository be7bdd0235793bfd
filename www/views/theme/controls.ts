import { css } from "lit";

/** Buttons, fields and dialogs. */
export const controls = css`
  button,
  .button,
  select,
  textarea,
  input:not([type="checkbox"], [type="radio"], [type="range"]) {
    min-height: 32px;
    max-width: 100%;
    padding: 4px 10px;
    border: 1px solid var(--outline);
    border-radius: var(--radius);
    background: var(--surface);
    color: var(--text);
    font: inherit;
  }
  select {
    text-overflow: ellipsis;
  }
  textarea {
    font-family: var(--mono);
  }
  input,
  progress {
    accent-color: var(--accent);
  }
  input[type="range"] {
    min-width: 0;
    height: 24px;
    margin: 0;
  }
  input:user-invalid {
    border-color: var(--bad);
  }
  button,
  .button {
    display: inline-flex;
    align-items: center;
    justify-content: center;
    gap: 6px;
    padding-inline: 12px;
    font-weight: 500;
    text-decoration: none;
    cursor: pointer;
  }
  :is(button, .button):hover {
    background: var(--sunken);
  }
  :is(button, .button).primary {
    border-color: transparent;
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 600;
  }
  :is(button, .button).primary:hover {
    background: color-mix(in srgb, var(--accent) 85%, var(--text));
  }
  :is(button, .button).quiet {
    padding-inline: 8px;
    border-color: transparent;
  }
  :is(button, .button).quiet:not(:hover) {
    background: none;
  }
  button[aria-pressed="true"],
  button.quiet[aria-pressed="true"]:not(:disabled) {
    background: var(--accent-soft);
    color: var(--accent);
  }
  button:disabled,
  button[aria-disabled="true"] {
    opacity: 0.45;
    cursor: default;
  }
  button.link {
    display: inline;
    min-height: 24px;
    padding: 0;
    border: 0;
    background: none;
    color: var(--accent);
    font-weight: inherit;
    text-align: start;
    text-decoration: underline;
    text-underline-offset: 2px;
  }
  .segmented {
    display: inline-flex;
    padding: 2px;
    border-radius: var(--radius);
    background: var(--sunken);
  }
  .segmented button {
    min-height: 28px;
    padding: 2px 10px;
    border-color: transparent;
    background: none;
    color: var(--muted);
  }
  .segmented button:is([aria-pressed="true"], [aria-selected="true"]) {
    border-color: var(--border);
    background: var(--surface);
    color: var(--text);
  }
  .stepper {
    display: grid;
    grid-template-columns: minmax(9em, max-content) auto minmax(0, 1fr) auto;
    align-items: center;
  }
  .stepper > span {
    font-weight: 500;
    text-align: start;
  }
  label.field {
    display: grid;
    gap: 3px;
    align-content: start;
  }
  label.check {
    display: inline-flex;
    align-items: center;
    gap: 6px;
    min-height: 26px;
  }
  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0;
    font-weight: 600;
  }
  summary {
    padding-block: 3px;
    cursor: pointer;
  }
  dialog {
    width: min(640px, 100vw - 24px);
    max-width: none;
    padding: 20px;
    border: 1px solid var(--border);
    border-radius: calc(var(--radius) * 1.6);
    background: var(--surface);
    color: var(--text);
  }
  dialog::backdrop {
    background: #0b0e1480;
  }
`;
