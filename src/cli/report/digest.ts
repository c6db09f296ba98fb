import { makeDigest } from "../../report/nightly/digest.ts";
import { digestDocument } from "../../report/render/digest-view.ts";
import { usageError } from "../../support/errors.ts";
import { Delivery } from "./delivery.ts";
import { type Invocation, tell } from "./invocation.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { operands, settings } = invocation;
  if (operands.length === 0)
    throw usageError("digest needs a PATH", "Name JSON reports, or directories that hold them.");
  if (settings.format === "sarif") throw usageError("a digest has no SARIF form", "Ask each builder for its own.");
  const delivery = await Delivery.prepare(invocation);
  const digest = invocation.masker.maskAll(await makeDigest(operands, settings, invocation.signal));
  for (const { file, reason } of digest.skipped) tell(invocation, `skipped ${file}: ${reason}`);
  const document = digestDocument(digest);
  const isAllWell = digest.status === "Success" && digest.skipped.length === 0;
  if (settings.mailOn !== "failure" || !isAllWell) {
    await delivery.attempt(() => delivery.post(document, { thread: { name: "digest", previous: undefined } }));
  }
  await delivery.show(document, undefined, !settings.quiet || !isAllWell);
  return delivery.send();
}
