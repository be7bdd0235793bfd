import { css } from "lit";

/** What the plots have in common. */
export const plotStyles = css`
  svg {
    display: block;
    width: 100%;
    font-size: 11px;
    font-variant-numeric: tabular-nums;
  }
  text {
    fill: var(--muted);
  }
  .legend {
    gap: 2px 14px;
    overflow-wrap: anywhere;
  }
`;
