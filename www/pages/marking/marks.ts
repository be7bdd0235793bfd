import { css, html, nothing } from "lit";
import { property, query, state } from "lit/decorators.js";
import { describe } from "../../engine/instance.ts";
import { byMistake, feedbackFiles, marksCsv, resultOf, type Result, type Row } from "../../marking/report.ts";
import type { Standard } from "../../marking/worker.ts";
import { download } from "../../support/download.ts";
import { count, shorten } from "../../support/format.ts";
import { icon } from "../../views/icons.ts";
import { prose } from "../../views/messages.ts";
import { pager } from "../../views/pager.ts";
import { define, View } from "../../views/view.ts";
import type { StudentDialog } from "./student.ts";
import { marksTable, tableStyles } from "./table.ts";

const PAGE = 50;
const RESULTS: Result[] = ["passed", "failed", "not marked"];

/** A class's marks: the totals and the exports, the mistakes, and a row for each student. */
class Marks extends View {
  static override styles = [
    View.styles,
    tableStyles,
    css`
      progress {
        width: 100%;
      }
      ul {
        max-height: 15.5em;
        margin: 0;
        padding: 3px;
        border: 1px solid var(--border);
        border-radius: var(--radius);
        list-style: none;
      }
      li button {
        display: grid;
        grid-template-columns: 2.2em clamp(24px, 10%, 120px) minmax(0, 1fr);
        gap: 10px;
        width: 100%;
        min-height: 28px;
        padding-block: 2px;
        font-weight: inherit;
        text-align: start;
        overflow-wrap: anywhere;
      }
      .bar {
        height: 8px;
        border-radius: 4px;
        background: var(--bad);
      }
      h3 .muted {
        font-weight: 400;
      }
    `,
  ];

  @property({ attribute: false }) rows: readonly Row[] = [];
  @property({ attribute: false }) standard!: Standard;
  /** The one whose makers alone are listed. */
  @state() private mistake?: string;
  @state() private first = 0;
  @state() private error = "";
  @query("saddle-student") private student!: StudentDialog;

  get #problems(): string[] {
    return this.standard.problems.map(({ name }) => name);
  }

  #attempt(work: Promise<void>): void {
    this.error = "";
    work.catch((error: unknown) => (this.error = describe(error)));
  }

  async #saveFeedback(): Promise<void> {
    const { archive } = await import("../../marking/archive.ts");
    download("feedback.zip", await archive(feedbackFiles(this.rows)), "application/zip");
  }

  async #open(row: Row): Promise<void> {
    await import("./student.ts");
    await this.student.open(row, this.standard);
  }

  #totals() {
    const results = this.rows.flatMap(({ outcome }) => (outcome ? [resultOf(outcome)] : []));
    const done = results.length === this.rows.length;
    const totals = RESULTS.map((kind) => `${results.filter((result) => result === kind).length} ${kind}`);
    const saveCsv = () => download("marks.csv", marksCsv(this.rows, this.#problems), "text/csv");
    return html`<div class="row">
        <h2>3. The marks</h2>
        <span role="status"
          >${done ? `${count(results.length, "submission")}: ${totals.join(", ")}.` : "Marking…"}</span
        >
        <div class="row push">
          <button ?disabled=${!done} @click=${saveCsv}>${icon("download")} Marks as CSV</button>
          <button ?disabled=${!done} @click=${() => this.#attempt(this.#saveFeedback())}>
            ${icon("download")} Feedback for each
          </button>
        </div>
      </div>
      ${done ? nothing : html`<progress aria-label="Marked so far" max=${this.rows.length} value=${results.length}></progress>`}`;
  }

  #mistakes(groups: [string, Row[]][]) {
    const most = groups[0]?.[1].length;
    if (!most) return nothing;
    const choose = (mistake: string) =>
      ([this.mistake, this.first] = [mistake === this.mistake ? undefined : mistake, 0]);
    const key = groups.some(([mistake]) => /\?\d/.test(mistake))
      ? html`<span style="white-space: nowrap">?1</span> is the action's first parameter.`
      : "";
    return html`<h3 id="mistakes">
        Mistakes <span class="muted">Choose one to see who made it. ${key}</span>
      </h3>
      <ul class="scroll" aria-labelledby="mistakes">
        ${groups.map(
          ([mistake, { length }]) =>
            html`<li>
              <button class="quiet" aria-pressed=${mistake === this.mistake} @click=${() => choose(mistake)}>
                <b class="number">${length}</b>
                <span class="bar" .style=${`width:${(100 * length) / most}%`}></span>
                <span>${prose(shorten(mistake, 200))}</span>
              </button>
            </li>`,
        )}
      </ul>`;
  }

  override render() {
    const groups = byMistake(this.rows);
    const listed = groups.find(([mistake]) => mistake === this.mistake)?.[1] ?? this.rows;
    return html`<div class="stack">
        ${this.#totals()} ${this.error ? html`<p class="notice bad" role="alert">${this.error}</p>` : nothing}
        ${this.#mistakes(groups)}
        ${marksTable(listed.slice(this.first, this.first + PAGE), this.#problems, (row) => this.#attempt(this.#open(row)))}
        ${pager("students", this.first, PAGE, listed.length, (first) => (this.first = first))}
      </div>
      <saddle-student></saddle-student>`;
  }
}

define("saddle-marks", Marks);
