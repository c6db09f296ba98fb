// Stands in for the libraries with which yargs lays out help. Both commands print their own help
// from templates, and those libraries take longer to load than yargs's parser.
export default function unavailable() {
  throw new Error("yargs's help layout is not bundled");
}
