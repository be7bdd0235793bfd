import { css, html, nothing } from "lit";
import { property, query, state } from "lit/decorators.js";
import type { Place, Plan } from "../../engine/index.ts";
import "../../views/convergence.ts";
import { icon } from "../../views/icons.ts";
import "../../views/loop.ts";
import "../../views/messages.ts";
import "../../views/pane.ts";
import "../../views/plan-text.ts";
import "../../views/plan.ts";
import type { PlanView } from "../../views/plan.ts";
import type { RunController } from "../../views/run/controller.ts";
import { copy } from "../../support/clipboard.ts";
import { download } from "../../support/download.ts";
import { valueText } from "../../language/metric.ts";
import { count } from "../../support/format.ts";
import { planCsv, timelineSvg } from "../../views/timeline/export.ts";
import { define, View } from "../../views/view.ts";
import { definedName } from "./files.ts";

const NONE: readonly never[] = [];

/** A run's plan, loop and text. Fires `saddle-check` with a plan to edit, and `saddle-simulate` with a point of one. */
export class Results extends View {
  static override styles = [
    View.styles,
    css`
      saddle-pane {
        scroll-margin-block: 12px;
      }
      .files {
        gap: 0;
      }
      h3 {
        margin-bottom: 4px;
      }
    `,
  ];

  @property({ attribute: false, hasChanged: () => true }) run?: RunController;
  /** The texts in the editors, whose world is drawn while there is no plan. */
  @property({ attribute: false }) task?: PlanView["task"];
  /** The text that was copied last. */
  @state() private copied?: string;
  @query("saddle-plan") private planView!: PlanView;
  @query("#loop") private loop!: HTMLElement;

  /** Scrolls the loop into view. */
  showLoop(): void {
    this.loop.scrollIntoView({ block: "nearest" });
  }

  #downloads(run: RunController, plan: Plan) {
    const name = definedName(run.request?.problem ?? "") ?? "plan";
    const critical = () => (this.planView.critical ? (run.trace?.criticalPath ?? NONE) : NONE);
    const file = (label: string, extension: string, type: string, content: () => string) =>
      html`<button
        class="quiet"
        aria-label="Download ${label}"
        @click=${() => download(`${name}.${extension}`, content(), type)}
      >
        ${label}
      </button>`;
    return html`<div slot="tools" class="files row push">
      <span class="row muted">${icon("download")}</span>
      ${file("Text", "plan", "text/plain", () => plan.text)}
      ${file("JSON", "json", "application/json", () => JSON.stringify(plan, undefined, 2) + "\n")}
      ${file("CSV", "csv", "text/csv", () => planCsv(plan, run.state?.task?.subgoals ?? NONE))}
      ${file("SVG", "svg", "image/svg+xml", () => timelineSvg(this.planView.course, this.planView.lanes, critical()))}
    </div>`;
  }

  #plan(run: RunController) {
    const { shown, state } = run;
    const earlier = shown && shown.number !== state?.plans.at(-1)?.number;
    const ended = state && !run.running;
    return html`<saddle-pane
      class="card"
      heading="The plan"
      ?hidden=${!shown && ended && !this.planView?.world}
    >
      ${shown ? html`<span slot="tools" class="muted">${count(shown.plan.steps.length, "action")}, value ${valueText(shown.plan.metric, state?.metric)}</span>` : nothing}
      ${earlier ? html`<span slot="tools" class="badge warn">an earlier plan</span><button slot="tools" class="link" @click=${() => run.pick()}>Show the best</button>` : nothing}
      ${shown ? html`<button slot="tools" class="quiet" title="Try other actions from the slider's time on" @click=${() => this.emit("saddle-simulate", { plan: shown.plan.text, at: this.planView.time })}>${icon("step")} Simulate from here</button>` : nothing}
      ${shown ? this.#downloads(run, shown.plan) : nothing}
      <saddle-plan
        .steps=${shown?.plan.steps}
        .outcome=${shown?.plan}
        .subgoals=${state?.task?.subgoals ?? NONE}
        .trace=${run.trace}
        @saddle-place=${({ detail }: CustomEvent<Place>) => this.emit("saddle-place", detail)}
        .task=${shown ? run.request : this.task}
      >
        ${ended ? "No plan." : state ? "No plan yet." : "The plan will appear here as a timeline."}
      </saddle-plan>
    </saddle-pane>`;
  }

  #loop(run: RunController) {
    const { state } = run;
    const nothingToShow = state && !run.running && state.iterations.length + state.plans.length === 0;
    return html`<saddle-pane id="loop" class="card" heading="The loop" ?hidden=${nothingToShow}>
      <saddle-loop .state=${state} .slow=${run.slow}>
        <div ?hidden=${!run.running && !run.shown}>
          <h3>The best value, against time</h3>
          <saddle-convergence
            .plans=${state?.plans ?? NONE}
            .shown=${run.shown?.number}
            .elapsedMs=${state?.elapsedMs ?? 0}
            @saddle-pick-plan=${(event: CustomEvent<number>) => run.pick(event.detail)}
          ></saddle-convergence>
        </div>
      </saddle-loop>
    </saddle-pane>`;
  }

  #text({ text }: Plan) {
    const copyText = async () => (this.copied = (await copy(text)) ? text : undefined);
    return html`<saddle-pane class="card" heading="The plan as text">
      <div slot="tools" class="files row push">
        <button class="quiet" @click=${copyText}>${this.copied === text ? "Copied" : "Copy"}</button>
        <button class="quiet" @click=${() => this.emit("saddle-check", text)}>Edit and check</button>
      </div>
      <saddle-plan-text .text=${text}></saddle-plan-text>
    </saddle-pane>`;
  }

  override render() {
    const { run } = this;
    if (!run) return nothing;
    return html`<div class="stack">
      ${this.#plan(run)} ${this.#loop(run)} ${run.shown ? this.#text(run.shown.plan) : nothing}
    </div>`;
  }
}

define("saddle-results", Results);
