// Stands in for the library with which yargs lays out help. xe-configure prints its own from a template.
export default function unavailable() {
  throw new Error("yargs's help layout is not bundled");
}
