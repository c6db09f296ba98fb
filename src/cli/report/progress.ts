import type { StepResult } from "../../report/model.ts";
import { duration } from "../../report/render/helpers.ts";

/** Shows a step's running time on a terminal, and leaves a line with its outcome. */
export async function showProgress(label: string, result: Promise<StepResult>): Promise<void> {
  const began = performance.now();
  const draw = (state: string): boolean => process.stderr.write(`\r\x1b[K${label}: ${state}`);
  const tick = (): boolean => draw(`running, ${duration((performance.now() - began) / 1000)}`);
  const timer = setInterval(tick, 500);
  tick();
  const ended = await result.catch(() => undefined);
  clearInterval(timer);
  draw(ended ? `${ended.outcome}, ${duration(ended.seconds)}\n` : "\n");
}
