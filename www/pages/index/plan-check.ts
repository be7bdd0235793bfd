import { css, html, nothing } from "lit";
import { property, query } from "lit/decorators.js";
import { validate, type Diagnostic, type Place, type Validation } from "../../engine/index.ts";
import { metricOf } from "../../language/metric.ts";
import { icon } from "../../views/icons.ts";
import "../../views/editor.ts";
import type { Editor } from "../../views/editor.ts";
import "../../views/messages.ts";
import "../../views/pane.ts";
import "../../views/plan.ts";
import "../../views/repairs.ts";
import type { PlanView } from "../../views/plan.ts";
import { define, View } from "../../views/view.ts";
import { Checker } from "./checker.ts";

function judge(domain: string, problem: string, plan: string, tolerance: number) {
  if (plan.trim() === "") return undefined;
  const validation: Validation = validate(domain, problem, plan, { tolerance, trace: true });
  const { failure, diagnostics } = validation;
  const marks = failure?.places.map((place): Diagnostic => ({
    severity: "error",
    message: failure.message,
    place,
  }));
  return { validation, metric: metricOf(domain, problem), marks: [...diagnostics, ...(marks ?? [])] };
}

/** Judges a plan as the user writes it. Fires `saddle-plan-edit` with the new text, and `saddle-simulate`. */
class PlanCheck extends View {
  static override styles = [
    View.styles,
    css`
      saddle-editor {
        flex: none;
        height: min(200px, 28svh);
      }
    `,
  ];

  @property({ attribute: false }) domain = "";
  @property({ attribute: false }) problem = "";
  @property({ attribute: false }) plan = "";
  @property({ attribute: false }) tolerance = 0.001;
  @query("saddle-editor") private editor!: Editor;
  @query("saddle-plan") private planView!: PlanView;
  readonly #checker = new Checker(
    this,
    () => [this.domain, this.problem, this.plan, this.tolerance] as const,
    judge,
  );

  #follow({ detail: place }: CustomEvent<Place>): void {
    if (place.file === "plan") this.editor.reveal(place);
    else this.emit("saddle-place", place);
  }

  #simulate(): void {
    this.emit("saddle-simulate", { plan: this.plan, at: this.planView.time || undefined });
  }

  override render() {
    const { answer, error } = this.#checker;
    const validation = answer?.validation;
    return html`<saddle-pane class="card" heading="Your plan">
      <span slot="tools" class="muted">Paste, write or drop one. It is checked as you type.</span>
      ${validation?.steps.length ? html`<button slot="tools" class="quiet push" title="Try other actions from the slider's time on, or else from the plan's end or its failure" @click=${this.#simulate}>${icon("step")} Simulate from here</button>` : nothing}
      <saddle-editor
        label="Plan to check"
        file="plan"
        placeholder="0.000: (action object object) [duration]"
        .value=${this.plan}
        .texts=${{ domain: this.domain, problem: this.problem }}
        @saddle-place=${this.#follow}
        .diagnostics=${answer?.marks ?? []}
        @saddle-input=${(event: CustomEvent<string>) => this.emit("saddle-plan-edit", event.detail)}
      ></saddle-editor>
      <div aria-live="polite">
        ${error ? html`<p class="notice bad">${error}</p>` : nothing}
        <saddle-messages
          .validation=${validation}
          .metric=${answer?.metric}
          @saddle-place=${this.#follow}
        ></saddle-messages>
      </div>
      <saddle-repairs
        .domain=${this.domain}
        .problem=${this.problem}
        .plan=${this.plan}
        .epsilon=${this.tolerance}
        .offer=${validation?.failure ? "button" : undefined}
        @saddle-place=${this.#follow}
        @saddle-edits=${(event: CustomEvent<unknown>) => this.emit("saddle-edits", event.detail)}
      ></saddle-repairs>
      <saddle-plan
        form="action"
        .steps=${validation?.steps.length || validation?.valid ? validation.steps : undefined}
        .outcome=${validation}
        @saddle-place=${this.#follow}
        .trace=${validation?.trace}
        .failure=${validation?.failure}
        .task=${{ domain: this.domain, problem: this.problem }}
      >
        Its timeline will appear here, with the first step that fails.
      </saddle-plan>
    </saddle-pane>`;
  }
}

define("saddle-plan-check", PlanCheck);
