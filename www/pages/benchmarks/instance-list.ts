import { css, html, nothing } from "lit";
import { property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { repeat } from "lit/directives/repeat.js";
import type { Task } from "../../bench/result.ts";
import { groupBy } from "../../bench/summary.ts";
import { icon } from "../../views/icons.ts";
import { define, View } from "../../views/view.ts";
import { inputOf } from "./fields.ts";

export interface Listed {
  name: string;
  group: string;
  /** A few words on the group. */
  note?: string | undefined;
  /** Gives its texts; absent until they are downloaded. */
  task: (() => Task) | undefined;
}

/** Instances in groups, to tick. It fires `saddle-tick` with the new set of unticked names. */
class InstanceList extends View {
  static override styles = [
    View.styles,
    css`
      .scroll {
        max-height: 290px;
        margin-top: 6px;
        border: 1px solid var(--border);
        border-radius: var(--radius);
      }
      .group + .group {
        border-top: 1px solid var(--border);
      }
      .head {
        flex-wrap: nowrap;
        padding: 2px 2px 2px 8px;
      }
      .head label {
        flex: 1;
        gap: 8px;
      }
      label {
        min-width: 0;
        overflow-wrap: anywhere;
      }
      input {
        flex: none;
      }
      .head strong {
        display: inline-block;
        min-width: 7.4em;
      }
      @media (max-width: 480px) {
        .head strong {
          display: block;
        }
      }
      .head button {
        flex: none;
        color: var(--muted);
        font-variant-numeric: tabular-nums;
      }
      [aria-expanded="true"] .icon {
        rotate: 90deg;
      }
      .members {
        display: grid;
        grid-template-columns: repeat(auto-fill, minmax(min(200px, 100%), 1fr));
        gap: 0 12px;
        padding: 0 8px 8px 28px;
      }
    `,
  ];

  @property({ attribute: false }) items: readonly Listed[] = [];
  @property({ attribute: false }) unticked: ReadonlySet<string> = new Set();
  @state() private opened: string | undefined;

  #tick(items: readonly Listed[], ticked: boolean): void {
    const unticked = new Set(this.unticked);
    for (const { name } of items) unticked[ticked ? "delete" : "add"](name);
    this.emit("saddle-tick", unticked);
  }

  #ticked(items: readonly Listed[]): number {
    return items.filter(({ name }) => !this.unticked.has(name)).length;
  }

  #box(items: readonly Listed[], label: unknown) {
    const ticked = this.#ticked(items);
    return html`<label class="check">
      <input
        type="checkbox"
        .checked=${live(ticked === items.length)}
        .indeterminate=${live(ticked > 0 && ticked < items.length)}
        @change=${(event: Event) => this.#tick(items, inputOf(event).checked)}
      />
      <span>${label}</span>
    </label>`;
  }

  #group(name: string, items: readonly Listed[]) {
    const open = this.opened === name;
    const amount = `${this.#ticked(items)} of ${items.length}`;
    return html`<div class="group">
      <div class="head row">
        ${this.#box(items, html`<strong>${name}</strong> <span class="muted small">${items[0]?.note}</span>`)}
        <button
          class="quiet small"
          aria-expanded=${open}
          aria-label="${amount} in ${name}"
          @click=${() => (this.opened = open ? undefined : name)}
        >
          ${amount} ${icon("right")}
        </button>
      </div>
      ${open ? html`<div class="members small">${items.map((item) => this.#box([item], item.name))}</div>` : nothing}
    </div>`;
  }

  override render() {
    if (this.items.length === 0) return nothing;
    const groups = groupBy(this.items, (item) => item.group);
    return html`
      <div class="row">
        <span class="muted">${this.#ticked(this.items)} of ${this.items.length} chosen</span>
        <button class="link push" @click=${() => this.#tick(this.items, true)}>All</button>
        <button class="link" @click=${() => this.#tick(this.items, false)}>None</button>
      </div>
      <div class="scroll">
        ${repeat(
          groups,
          ([name]) => name,
          ([name, items]) => this.#group(name, items),
        )}
      </div>
    `;
  }
}

define("saddle-instance-list", InstanceList);
