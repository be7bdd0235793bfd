import { css } from "lit";

/** Text, tables, and the classes that lay out a view. */
export const blocks = css`
  *,
  ::before,
  ::after {
    box-sizing: border-box;
  }
  [hidden] {
    display: none !important;
  }
  :focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: 1px;
  }
  a {
    color: var(--accent);
    text-underline-offset: 2px;
  }
  :where(h1, h2, h3, p, figure, pre) {
    margin: 0;
  }
  :where(h1, h2, h3) {
    font-weight: 600;
    line-height: 1.25;
  }
  :where(h2) {
    font-size: 1.14em;
  }
  :where(h3) {
    font-size: 1em;
  }
  code,
  pre,
  .mono {
    font-family: var(--mono);
    font-size: 0.92em;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 5px 8px;
    border-bottom: 1px solid var(--border);
    text-align: start;
  }
  thead th {
    color: var(--muted);
    font-size: 0.92em;
    font-weight: 600;
  }
  .number {
    text-align: end;
    font-variant-numeric: tabular-nums;
  }
  .card {
    min-width: 0;
    padding: clamp(10px, 2.5vw, 16px);
    border: 1px solid var(--border);
    border-radius: calc(var(--radius) * 1.6);
    background: var(--surface);
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 6px 8px;
  }
  .stack {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 12px;
  }
  .push {
    margin-inline-start: auto;
  }
  .scroll {
    position: relative;
    overflow: auto;
    scrollbar-width: thin;
  }
  .muted {
    color: var(--muted);
  }
  .small {
    font-size: 0.9em;
  }
  .empty {
    display: grid;
    place-content: center;
    min-height: 96px;
    padding: 16px;
    border: 1px dashed var(--outline);
    border-radius: var(--radius);
    color: var(--muted);
    text-align: center;
  }
  .badge,
  .notice {
    background: var(--accent-soft);
    --mood: var(--accent);
  }
  .badge {
    padding: 1px 9px;
    border-radius: 1em;
    color: var(--mood);
    font-size: 0.9em;
    font-weight: 600;
    white-space: nowrap;
  }
  .notice {
    padding: 9px 12px;
    border-radius: var(--radius);
    overflow-wrap: anywhere;
  }
  :is(.badge, .notice).good {
    background: var(--good-soft);
    --mood: var(--good);
  }
  :is(.badge, .notice).warn {
    background: var(--warn-soft);
    --mood: var(--warn);
  }
  :is(.badge, .notice).bad {
    background: var(--bad-soft);
    --mood: var(--bad);
  }
  .swatch {
    display: inline-block;
    flex: none;
    width: 11px;
    height: 11px;
    border: 1.5px solid var(--tone);
    border-radius: 3px;
    background: var(--tone-soft);
  }
  .icon {
    flex: none;
    width: 16px;
    height: 16px;
    fill: none;
    stroke: currentColor;
    stroke-width: 1.6;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .visually-hidden {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
`;
