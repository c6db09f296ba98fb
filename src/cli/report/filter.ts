import { LineFilter } from "../../report/logs/filter.ts";
import { compilePatterns } from "../../report/logs/patterns.ts";
import { readLog } from "../../report/logs/source.ts";
import { Watchdog } from "../../report/logs/watchdog.ts";
import { EXIT, type Invocation, print } from "./invocation.ts";
import { chooseLogs } from "./logs.ts";

export async function run(invocation: Invocation): Promise<number> {
  const patterns = compilePatterns(invocation.settings);
  const watchdog = new Watchdog();
  for (const log of chooseLogs(invocation)) {
    const mask = invocation.masker.forLog();
    let kept = "";
    const filter = new LineFilter(patterns, {
      text: (lines) => {
        kept += lines;
      },
    });
    const advance = (work: () => void): Promise<boolean> => {
      kept = "";
      watchdog.run(log.name, () => filter.busy, work);
      return kept === "" ? Promise.resolve(true) : print(mask(kept));
    };
    for await (const batch of readLog(log, invocation.signal)) {
      const isHeard = await advance(() => {
        for (const block of batch) filter.push(block);
      });
      if (!isHeard) return EXIT.done;
    }
    if (!(await advance(() => filter.end()))) break;
  }
  return EXIT.done;
}
