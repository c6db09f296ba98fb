import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort } from "node:worker_threads";
import hooks from "../../templates/module-hooks.js.hbs";
import { renderTemplate } from "./templates.ts";

/**
 * Has Node ask `sourceOf` for the text of this file and of those that it imports, and gives the URL to
 * import it by. The import fails with the `specifier` and `importer` of a file that is not found, or with the
 * name of one that `sourceOf` found `unreadable`: an error of ours would lose its class between the threads.
 */
export function registerHooks(file: string, id: number, library: string, sourceOf: (file: string) => string): string {
  const { port1, port2 } = new MessageChannel();
  port1.on("message", ({ path, reply }: { path: string; reply: MessagePort }) => {
    try {
      reply.postMessage(sourceOf(path));
    } catch {
      reply.postMessage(undefined);
    }
  });
  port1.unref();
  const query = id > 0 ? `?loader=${id}` : "";
  const entry = pathToFileURL(file).href + query;
  register(`data:text/javascript,${encodeURIComponent(`${renderTemplate(hooks, {})}// ${id}`)}`, {
    data: { port: port2, entry, query, library },
    transferList: [port2],
  });
  return entry;
}
