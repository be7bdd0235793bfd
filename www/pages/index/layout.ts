import { css } from "lit";

/** On a phone everything is one column, with the texts last; from 960 px they stand beside the results. */
export const layout = css`
  :host {
    --gutter: clamp(8px, 2.5vw, 16px);
    --bar: 53px;
    --side: clamp(340px, 34vw, 560px);
  }
  .bar {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px 16px;
    align-items: start;
    padding: 10px var(--gutter);
    border-bottom: 1px solid var(--border);
    background: var(--surface);
  }
  [aria-expanded="true"] {
    color: var(--accent);
  }
  .chosen {
    flex: 1 1 0;
    text-align: end;
  }
  @media (width < 1240px) {
    .chosen {
      flex-basis: 100%;
      order: 1;
      text-align: start;
    }
    .chosen:empty {
      display: none;
    }
  }
  .extras {
    gap: 2px;
  }
  @media (width >= 600px) {
    .extras {
      margin-inline-start: auto;
    }
  }
  .body {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 16px;
    align-items: start;
    padding: 12px var(--gutter) 16px;
  }
  .side {
    display: contents;
  }
  .about {
    color: var(--muted);
  }
  .about input {
    flex: 1;
    width: 0;
  }
  saddle-sources {
    order: 1;
    height: 90svh;
  }
  .tabs {
    justify-self: start;
    border: 1px solid var(--border);
  }
  .dropping::after {
    content: "Drop a domain, a problem or a plan";
    position: fixed;
    inset: 8px;
    z-index: 500;
    display: grid;
    place-content: center;
    border: 2px dashed var(--accent);
    border-radius: 16px;
    background: color-mix(in srgb, var(--surface) 90%, transparent);
    font-size: 1.5em;
    pointer-events: none;
  }
  .notice.row > span {
    flex: 1;
  }
  @media (width < 960px) {
    .fold {
      display: none;
    }
    /* The buttons stay at hand while the loop is being followed. */
    .bar.watching {
      position: sticky;
      top: -44px;
      z-index: 400;
    }
  }
  @media (width >= 960px) {
    .bar {
      position: sticky;
      top: 0;
      z-index: 400;
    }
    .bar,
    .body {
      grid-template-columns: var(--side) minmax(0, 1fr);
    }
    .side {
      position: sticky;
      top: calc(var(--bar) + 12px);
      display: flex;
      flex-direction: column;
      gap: 6px;
      height: calc(100vh - 48px - var(--bar) - 28px);
    }
    saddle-sources {
      flex: 1;
      height: 0;
    }
    .body.folded {
      grid-template-columns: minmax(0, 1fr);
    }
    .folded .side {
      display: none;
    }
  }
`;
