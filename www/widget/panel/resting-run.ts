import { RunController, type Boundary, type RunRequest } from "../../views/run/controller.ts";

/** A run that rests while nobody can see it, and then goes on as it was. */
export class RestingRun extends RunController {
  /** What was asked for last. A step pauses by itself, so it counts as held. */
  #mode: "free" | "held" | "resting" = "held";

  override start(request: RunRequest, until?: Boundary): void {
    super.start(request, until);
    this.#mode = until ? "held" : "free";
  }

  override pause(): void {
    super.pause();
    this.#mode = "held";
  }

  override resume(): void {
    super.resume();
    this.#mode = "free";
  }

  override advance(until: Boundary): void {
    super.advance(until);
    this.#mode = "held";
  }

  rest(): void {
    if (!this.running || this.#mode !== "free") return;
    super.pause();
    this.#mode = "resting";
  }

  wake(): void {
    if (this.#mode === "resting") this.resume();
  }
}
