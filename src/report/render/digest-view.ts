import type { Digest } from "../model.ts";
import type { Document } from "./document.ts";
import { type TestCase, toJunit } from "./junit.ts";
import { causeView } from "./report-view.ts";
import type { Room } from "./room.ts";

export function digestDocument(digest: Digest): Document {
  return {
    kind: "digest",
    subject: digest.subject,
    view: (room) => digestView(digest, room),
    json: digest,
    junit: () => toJunit(digest.subject, "builders", testCasesOf(digest)),
  };
}

/** What the digest's templates see: the JSON digest, with its lists made ready to print. */
function digestView(digest: Digest, room: Room): object {
  const show = (builder: Digest["builders"][number]) => ({
    ...builder,
    name: room.line(builder.name),
    status: builder.state === "silent" ? "Silent" : room.line(builder.status ?? ""),
  });
  const builders = room.list(digest.builders, 2, show);
  const view = {
    ...digest,
    failed: digest.counts.failed + digest.counts.silent > 0,
    note: digest.note && room.text(digest.note),
    builders,
    nameWidth: builders.shown.reduce((width, { name }) => Math.max(width, Math.min(name.length, 40)), 7),
    silent: room.list(
      digest.builders.filter(({ state }) => state === "silent"),
      4,
      show,
    ),
    failures: room.list(digest.failures, 12, (failure) => ({
      cause: failure.cause && causeView(failure.cause, room),
      builders: room.list(failure.builders, 4, (name) => room.line(name)),
    })),
    skipped: room.list(digest.skipped, 8, ({ file, reason }) => ({ file: room.line(file), reason: room.line(reason) })),
  };
  return { ...view, isCut: room.isCut };
}

function testCasesOf({ builders, failures }: Digest): TestCase[] {
  const causes = new Map(failures.flatMap(({ cause, builders: names }) => names.map((name) => [name, cause])));
  return builders.map(({ name, state }) => {
    const cause = causes.get(name);
    const failure = state === "passed" ? undefined : { message: cause?.text ?? state, details: cause?.context ?? [] };
    return { name, seconds: 0, isSkipped: false, failure, output: [] };
  });
}
